import { fork } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { snapshot, textOf } from '../../jobs/support.js';

/** Starts a script. `ended` gives what it has printed, and its exit code or signal. */
export function start(script: URL, args: string[], options = {}) {
  const child = fork(script, args, { execArgv: [], silent: true, ...options });
  const status = new Promise((done) => child.on('close', (code, signal) => done(code ?? signal)));
  const ended = Promise.all([text(child.stdout!), text(child.stderr!), status]);
  return { child, ended: ended.then(([stdout, stderr, status]) => ({ stdout, stderr, status })) };
}

/** All that a folder holds, with gzip unpacked. */
export const contentOf = (folder) => snapshot(folder, textOf);
