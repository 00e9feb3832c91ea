import { statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Flowable } from 'millrace';
import { glob, readJsonLines, readLines, writeJsonLines } from 'millrace/node';
import { afterEach, expect, test } from 'vitest';
import { SOURCE } from '../../src/kit/source.js';
import { currentRun } from '../../src/run/run.js';
import { slicing } from '../../src/run/slice.js';
import { all, eventually, useFolder } from '../support/files.js';
import { evenSchema, later } from '../support/schemas.js';

const folder = useFolder();
const numbers = (from, count) => Array.from({ length: count }, (_, n) => `${from + n}\n`).join('');
afterEach(() => void (slicing.forced = false));

/** The run's gauge, as it stands at every 20,000th line once `ready` holds for it, and at the end. */
async function gaugeOf(lines, ready = () => {}) {
  const readings = [];
  let gauge;
  const note = () => readings.push({ done: gauge.done, total: gauge.total });
  const watched = lines.doOnNext(() => void ([gauge] = currentRun().observation.gauges)).doOnDiscard(() => {});
  await watched.forEach((_, at) => (at % 20_000 === 0 ? eventually(() => ready(gauge)).then(note) : undefined));
  note();
  return readings;
}

test('a run knows how many of the bytes on disk have been read, of one file or of a set', async () => {
  const paths = [folder.file('1', numbers(1e9, 40_000)), folder.file('2.gz', gzipSync(numbers(0, 40_000)))];
  const [first, second] = paths.map((path) => statSync(path).size);
  expect((await gaugeOf(readLines(paths[1]))).at(-1)).toEqual({ done: second, total: second });
  const total = first + second;
  const readings = await gaugeOf(readLines(glob(folder.path('*'))), (gauge) => expect(gauge.total).toBe(total));
  expect(readings.map(({ done }) => done)).toEqual([256 * 1024, 256 * 1024, total, total, total]);
  expect((await gaugeOf(readLines(Flowable.from(paths)))).at(-1)).toEqual({ done: total, total: undefined });
});

test('a reader discards no chunk and no path, and only those rejects that nobody reads', async () => {
  for (const name of '123') folder.file(name, `x\ny\n${numbers(0, 9)}`);
  const discarded = [];
  const records = readJsonLines(glob(folder.path('*')), { rejects: (bad) => bad.take(1) });
  expect(await all(records.doOnDiscard((item) => discarded.push(item)).take(1))).toEqual([0]);
  expect(discarded).toEqual(['y']);
});

test('a rejects file is whole when the promise settles, after a cancel and after an error', async () => {
  const bad = folder.path('bad');
  const records = readJsonLines(folder.file('a', 'x\n1\ny\n2'), { rejects: (each) => writeJsonLines(bad, each) });
  const items = async () => (await all(readJsonLines(bad))).map(({ item }) => item);
  await all(records.take(1));
  expect(await items()).toEqual(['x']);
  await expect(records.forEach((n) => n === 2 && Promise.reject(new Error('late')))).rejects.toThrow('late');
  expect(await items()).toEqual(['x', 'y']);
});

test('an onBadRecord whose promise rejects fails the stream', async () => {
  const onBadRecord = () => Promise.reject(new Error('log is down'));
  await expect(all(readJsonLines(folder.file('a', 'x\n1'), { onBadRecord }))).rejects.toThrow('log is down');
});

test.each([
  ['no schema', undefined],
  ['a schema', evenSchema()],
  ['a schema with promises', evenSchema(later)],
])('a pause after every record changes no position and no place, with %s', async (_, schema) => {
  const paths = [folder.file('1', `${numbers(0, 6)}x\n6`), folder.file('2', numbers(7, 6))];
  const reader = readJsonLines(paths, { schema, positions: true, rejects: (bad) => bad });
  async function read() {
    const { items, placeAfter } = reader[SOURCE].seeker.open(undefined);
    const placed = Flowable.from(items).map((item) => JSON.stringify([item, placeAfter(item)]));
    return [await all(placed), await all(Flowable.from(reader))];
  }
  const unpaused = await read();
  slicing.forced = true;
  expect(await read()).toEqual(unpaused);
});
