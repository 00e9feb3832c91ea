// A user's project in a temporary folder, and the means to compile and run things in it.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { ROOT } from '../../docs/tools/declarations.mjs';

/** A flag for Node that makes `Math.random`, and so the seeds that the conformance kit picks, the same in each run. */
export const SEEDED = '--random-seed=1';

export const temporaryFolder = () => realpathSync(mkdtempSync(join(tmpdir(), 'millrace-')));

export function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

/** Runs a program to its end, and gives its standard output. A failure carries all that it printed. */
export function run(command: string, args: string[], cwd: string, { timeout = 50_000, env = {} } = {}) {
  // What `npm run` and the test runner put into the environment would tie the program to this checkout.
  const isOurs = (name: string) =>
    /^(npm_(package|lifecycle|config_local_prefix)|VITEST|NODE_ENV|FORCE_COLOR)/.test(name);
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOurs(name)));
  const PATH = process.env
    .PATH!.split(delimiter)
    .filter((folder) => !folder.endsWith('.bin'))
    .join(delimiter);
  return new Promise<string>((resolve, reject) => {
    const child = spawn(command, args, {
      cwd,
      timeout,
      env: { ...inherited, PATH, NO_COLOR: '1', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let [stdout, stderr] = ['', ''];
    child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
    child.on('error', reject).on('close', (status) => {
      if (status === 0) return resolve(stdout);
      const how = child.killed ? `did not end within ${timeout} ms` : `ended with status ${status}`;
      reject(new Error(`${[command, ...args].join(' ')} ${how}:\n${stdout}${stderr}`));
    });
  });
}

/** Takes a moment when dist/ is up to date, as it is under `npm test`. */
export const build = () => run(process.execPath, ['.ci/build.mjs'], ROOT, { timeout: 170_000 });

/** Makes a project inside `folder` that has this checkout as `millrace`, and its development dependencies too. */
export function linkedProject(folder: string) {
  const project = join(folder, 'project');
  write(join(project, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(ROOT, join(project, 'node_modules/millrace'), 'junction');
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return project;
}
