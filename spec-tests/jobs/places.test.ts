import { gzipSync } from 'node:zlib';
import { Flowable } from 'millrace';
import { readCsv, readJsonArray, readLines, resumable } from 'millrace/node';
import { afterEach, describe, expect, test } from 'vitest';
import { slicing } from '../../src/run/slice.js';
import { useFolder } from '../support/files.js';
import { collect, CRASH, seeded, upTo } from './support.js';

const COUNT = 240;
const folder = useFolder();
afterEach(() => void (slicing.forced = false));

const third = (which) => upTo(COUNT).slice((which * COUNT) / 3, ((which + 1) * COUNT) / 3);
const table = (which) =>
  `n,x\n${third(which)
    .map((n) => `${n},\n${n % 9 ? '' : 'bad\n'}`)
    .join('')}`;
const tables = () => [folder.file('a', table(0)), folder.file('b', gzipSync(table(1))), folder.file('c', table(2))];
const later = { '~standard': { version: 1, validate: async ({ n }) => ({ value: n }) } };

const SOURCES = {
  'an array': () => upTo(COUNT),
  'a source that reads ahead': () => Flowable.range(0, COUNT).mapAsync(async (n) => n, { concurrency: 4 }),
  pages: () => Flowable.paginate((at = 0) => ({ items: third(at), next: at < 2 ? at + 1 : null })),
  lines: () => readLines(folder.file('in', upTo(COUNT).join('\r\n'))),
  'a JSON array': () => readJsonArray(folder.file('in', JSON.stringify(upTo(COUNT)))),
  'a set of tables': () => readCsv(tables(), { rejects: (bad) => bad }),
  'a set of tables with an async schema': () => readCsv(tables(), { schema: later, rejects: (bad) => bad }),
};

describe.each([false, true])('with a pause after every item: %s', (forced) => {
  test.each(Object.keys(SOURCES))('stops and crashes anywhere in %s lose and repeat nothing', async (kind) => {
    const [source, random] = [SOURCES[kind](), seeded(kind.length)];
    slicing.forced = forced;
    let [state, runs] = [undefined, 0];
    for (; state === undefined; runs++) {
      const stop = new AbortController();
      const interrupt = [
        () => stop.abort(),
        () => setImmediate(() => stop.abort()),
        () => queueMicrotask(() => stop.abort()),
        crash,
      ][random(4)];
      let left = 1 + random(COUNT / 3);
      const work = (part, context) =>
        collect(
          part.mapAsync(async (item) => (--left === 0 && interrupt(), Number(item.n ?? item))),
          context,
        );
      const options = { checkpoint: folder.path('job'), maxSize: 20 + random(60), stopSignal: stop.signal };
      state = await resumable(source, work, options)
        .toPromise()
        .catch((error) => void expect(error === CRASH || error.name === 'AbortError' || error).toBe(true));
    }
    expect(state).toEqual(upTo(COUNT));
    expect(runs).toBeGreaterThan(2);
  });
});

function crash() {
  throw CRASH;
}
