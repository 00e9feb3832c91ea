// Brings dist/ up to date. The compiler alone would keep the output of a deleted source, and would not notice that
// an output was changed or removed, so each build leaves a record of what it read and wrote.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';

const RECORD = 'dist/.build.json';

const filesIn = (folder) =>
  (existsSync(folder) ? readdirSync(folder, { recursive: true }) : [])
    .map((name) => join(folder, name))
    .filter((path) => !basename(path).startsWith('.') && statSync(path).isFile())
    .sort();

const digest = (paths) =>
  paths.reduce((hash, path) => hash.update(`${path}\0`).update(readFileSync(path)), createHash('sha256')).digest('hex');

function lastBuild() {
  try {
    return JSON.parse(readFileSync(RECORD, 'utf8'));
  } catch {
    return {};
  }
}

const sources = filesIn('src');
const input = digest([...sources, 'tsconfig.json', 'package.json', 'package-lock.json'].filter(existsSync));
const last = lastBuild();
const isIntact = last.output === digest(filesIn('dist')) && last.sources.every((path) => sources.includes(path));

if (!isIntact || last.input !== input) {
  rmSync(isIntact ? RECORD : 'dist', { recursive: true, force: true });
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [compiler], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(RECORD, JSON.stringify({ sources, input, output: digest(filesIn('dist')) }));
}
