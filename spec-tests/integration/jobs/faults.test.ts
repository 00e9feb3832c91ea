import { mkdirSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Hooks } from 'millrace';
import { readLines, resumable, writeCsv, writeLines } from 'millrace/node';
import { expect, test } from 'vitest';
import { useFolder } from '../../support/files.js';
import { intercept } from './faults.mjs';
import { contentOf } from './support.js';

const folder = useFolder();

/** Two parts, so a commit that begins the outputs and one that continues them, and then the renaming. */
function job(home) {
  async function work(part, { state = '', output }) {
    const lines = await part.toList().toPromise();
    await writeCsv(
      output(`${home}/old.csv.gz`),
      lines.map((line) => ({ line })),
    ).toPromise();
    await writeLines(output(`${home}/new/lines`), lines).toPromise();
    return state + lines.join('');
  }
  return resumable(readLines(folder.path('in')), work, { checkpoint: `${home}/job`, maxSize: 2 }).toPromise();
}

function fresh(name) {
  folder.file('in', 'a\nb\nc\n');
  rmSync(folder.path(name), { recursive: true, force: true });
  mkdirSync(folder.path(name));
  folder.file(`${name}/old.csv.gz`, gzipSync('old'));
  return folder.path(name);
}

async function runWith(home, before) {
  const undo = await intercept((name, path) => path.startsWith(home) && before(name, path));
  return job(home).finally(undo);
}

const DONE = { 'old.csv.gz': 'line\na\nb\nc\n', new: 'folder', 'new/lines': 'a\nb\nc\n' };

/** Runs the job once for each of its file operations, with a fault from that one on. Gives those that failed it. */
async function sweep(lasting: boolean) {
  const failed = [];
  for (let failAt = 1; ; failAt++) {
    const home = fresh('home');
    let [count, operation] = [0, undefined];
    const outcome = await runWith(home, (name) => {
      if (++count === failAt) operation = name;
      if (count === failAt || (lasting && count > failAt)) throw Object.assign(new Error(), { code: 'EIO', errno: -5 });
    }).catch((error) => error);
    if (operation === undefined) return failed;
    const step = `${operation}, operation ${failAt}`;
    if (outcome instanceof Error) {
      failed.push(operation);
      expect(outcome.message, step).toMatch(/^\w+: cannot .*: i\/o error\.( At stage .*)?$/);
    }
    // A lock that could not be removed is this process's, which lives. Its age says that its job is gone.
    for (const name of readdirSync(home)) if (name.includes('.lock-')) utimesSync(`${home}/${name}`, 1, 1);
    const state = outcome instanceof Error ? await job(home) : outcome;
    expect([state, contentOf(home)], step).toEqual(['abc', DONE]);
  }
}

test.each([
  ['any one file operation fails', false],
  ['the disk is dead from any operation on, as for a killed process', true],
])('if %s, the job says so, and the next run finishes it', async (_, lasting) => {
  // A clean-up that fails as well is reported there.
  if (lasting) Hooks.setErrorHandler(() => {});
  const failed = await sweep(lasting);
  expect(failed.length).toBeGreaterThan(60);
  expect(failed).toEqual(expect.arrayContaining(['open', 'writeFile', 'sync', 'rename', 'truncate', 'rm', 'rmSync']));
});

test('data is synced before the checkpoint counts it, and the checkpoint before an output is replaced', async () => {
  const steps = [];
  const home = fresh('home');
  const short = (path) =>
    basename(path)
      .replace(/^[0-9a-f]{16}-/, '')
      .replace(/^\.millrace-.*/, 'drafts');
  await runWith(home, (name, path) => /^(sync|rename)$/.test(name) && steps.push(`${name} ${short(path)}`));
  const both = (name) => `(${name} (old.csv.gz|lines),){2}`;
  const commit = 'sync job.next,rename job.next,sync home,';
  const first = `sync job.journal,${both('rename')}sync drafts,sync home,${both('sync')}${commit}`;
  const second = `sync job.journal,${both('sync')}${commit}`;
  expect(`${steps},`).toMatch(
    new RegExp(`^sync home,${first}${second}${commit}${both('rename')}(sync (home|new),){2}$`),
  );
});
