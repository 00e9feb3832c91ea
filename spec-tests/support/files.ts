import { spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readlinkSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Hooks } from 'millrace';
import { afterEach, beforeEach, expect, vi } from 'vitest';

/** A new folder for each test. A test fails if it leaves a file open there, or an error undelivered. */
export function useFolder() {
  let folder;
  let undelivered;
  beforeEach(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), 'millrace-test-')));
    undelivered = [];
    Hooks.setErrorHandler((error) => undelivered.push(error));
  });
  afterEach(async () => {
    try {
      await eventually(() => expect([...openFilesIn(folder), ...fileRequests()]).toEqual([]));
      expect(undelivered).toEqual([]);
    } finally {
      Hooks.reset();
      rmSync(folder, { recursive: true });
    }
  });
  return {
    path: (name = '') => join(folder, name),
    file: (name, content) => (writeFileSync(join(folder, name), content), join(folder, name)),
    names: () => readdirSync(folder).sort(),
    open: () => openFilesIn(folder),
  };
}

/** A cancelled stream may still be opening its file, and would fail the next test if the folder went first. */
const fileRequests = () => process.getActiveResourcesInfo().filter((kind) => kind.startsWith('FSReq'));

function openFilesIn(folder) {
  const targetOf = (fd) => {
    try {
      return readlinkSync(`/dev/fd/${fd}`);
    } catch {
      return '';
    }
  };
  return readdirSync('/dev/fd')
    .map(targetOf)
    .filter((target) => target.startsWith(folder));
}

export const eventually = (assertion) => vi.waitFor(assertion, { timeout: 30_000, interval: 2 });
export const all = (stream) => stream.toList().toPromise();

export const ROOT = new URL('../..', import.meta.url);

/** Runs a command in the package's folder, where Node finds the built package by its name. */
export async function run(command, args, { input = '', env = {} } = {}) {
  const child = spawn(command, args, { cwd: ROOT, env: { ...process.env, ...env } });
  child.stdin.on('error', () => {}).end(input);
  const ended = new Promise((done) => child.on('close', (code, signal) => done(code ?? signal)));
  const [stdout, stderr, status] = await Promise.all([text(child.stdout), text(child.stderr), ended]);
  return { stdout, stderr, status };
}

export const script = (body) => [
  '--input-type=module',
  '-e',
  `import { Flowable } from 'millrace'; import * as files from 'millrace/node'; ${body}`,
];
