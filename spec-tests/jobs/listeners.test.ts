// Node warns of more than ten listeners for one event, and a listener that stays keeps its run alive.
import { getEventListeners } from 'node:events';
import { Flowable } from 'millrace';
import { fetchBytes } from 'millrace/formats';
import { readJetStream } from 'millrace/nats';
import { resumable } from 'millrace/node';
import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually, run, script, useFolder } from '../support/files.js';
import { collect, upTo } from './support.js';

const folder = useFolder();
/** Stands in for a request or a source that never answers. */
const hang = vi.fn(() => new Promise(() => {}));
const idle = Flowable.defer(() => Flowable.from(hang()));
const connection = {
  options: {},
  features: { get: () => ({ ok: true }) },
  isClosed: () => false,
  isDraining: () => false,
  request: hang,
  flush: async () => {},
  stats: () => ({}),
};

test.each([
  ['resumable', (stopSignal, n) => resumable(idle, collect, { checkpoint: folder.path(`job-${n}`), stopSignal })],
  ['readJetStream', (stopSignal) => readJetStream(connection, 'S', 'c', { stopSignal }).count()],
  ['fetchBytes', (signal) => fetchBytes('http://127.0.0.1/', { signal }).count()],
])('50 runs of %s share one listener on a signal, and leave none when they are cancelled', async (_, start) => {
  hang.mockClear();
  vi.stubGlobal('fetch', hang);
  onTestFinished(() => void vi.unstubAllGlobals());
  const { signal } = new AbortController();
  const cancels = upTo(50).map(() => new AbortController());
  const ended = Promise.allSettled(cancels.map((cancel, n) => start(signal, n).toPromise({ signal: cancel.signal })));
  await eventually(() => expect(hang).toHaveBeenCalledTimes(50));
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  for (const cancel of cancels) cancel.abort();
  await ended;
  await eventually(() => expect(getEventListeners(signal, 'abort')).toEqual([]));
});

test('50 writers to standard output print no warning', async () => {
  const body = `await Promise.all(Array.from({ length: 50 }, () => files.writeLines('-', ['a']).toPromise()));`;
  expect(await run('node', script(body))).toEqual({ stdout: 'a\n'.repeat(50), stderr: '', status: 0 });
});
