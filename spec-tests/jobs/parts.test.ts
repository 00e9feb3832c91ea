import { setTimeout as sleep } from 'node:timers/promises';
import { Completable, Flowable, Maybe, Single } from 'millrace';
import { seekable } from 'millrace/kit';
import { readCsv, resumable, writeCsv, writeLines } from 'millrace/node';
import { describe, expect, test } from 'vitest';
import { all, eventually, useFolder } from '../support/files.js';
import { collect, CRASH, crashAfter, textOf, upTo } from './support.js';

const folder = useFolder();
const options = (more = {}) => ({ checkpoint: folder.path('job'), maxSize: 4, ...more });
const run = (source, work, more?) => resumable(source, work, options(more)).toPromise();
const logging = (log) => async (part, context) => void log.push([context.number, context.firstIndex, await all(part)]);

async function* slowly(count) {
  for (let n = 0; n < count; n++) yield await sleep(2, n);
}

test('prices orders into a gzip file, and gives the total', async () => {
  const orders = folder.file('orders.csv', 'id,count\n1,2\n2,3\n3,4\n');
  const price = async ({ id, count }) => ({ id, total: 10 * count });
  const total = await resumable(
    readCsv(orders),
    async (part, { state = 0, output }) => {
      const priced = part.mapAsync(price, { concurrency: 8 }).doOnNext((order) => (state += order.total));
      await writeCsv(output(folder.path('priced.csv.gz')), priced).toPromise();
      return state;
    },
    { checkpoint: folder.path('orders.checkpoint') },
  ).toPromise();
  expect([total, textOf(folder.path('priced.csv.gz'))]).toEqual([90, 'id,total\n1,20\n2,30\n3,40\n']);
  expect(folder.names()).toEqual(['orders.csv', 'priced.csv.gz']);
});

test.each([
  [0, [[1, 0, []]]],
  [4, [[1, 0, [0, 1, 2, 3]]]],
  [
    5,
    [
      [1, 0, [0, 1, 2, 3]],
      [2, 4, [4]],
    ],
  ],
])('cuts %i items by maxSize, with no empty part after others', async (count, parts) => {
  const log = [];
  await run(Flowable.range(0, count), logging(log));
  expect([log, folder.names()]).toEqual([parts, []]);
});

test.each([
  ['a value', (part) => (part.subscribe(), sleep(0, 7)), 7],
  ['a Single', (part, { state = 0 }) => part.count().map((n) => state + n), 8],
  ['a promise of a Single', async (part, { state = 0 }) => part.count().map((n) => state + n), 8],
  ['a Completable', (part) => part.ignoreElements(), undefined],
  [
    'nothing, which keeps the state',
    (part, { number }) => part.ignoreElements().andThen(number > 1 ? Maybe.empty() : Single.just(1)),
    1,
  ],
])('the work may return %s', async (_, work, state) => {
  expect(await run(Flowable.range(0, 8), work)).toBe(state);
});

describe('cutting by time', () => {
  test('ends the parts of a source that never waits', async () => {
    const work = (part, { number }) => (number === 3 ? Completable.error(CRASH) : part.ignoreElements());
    await expect(run(Flowable.range(0), work, { maxSize: Infinity, every: 2 })).rejects.toBe(CRASH);
  });

  test('commits while the source is quiet, and loses nothing that comes between parts', async () => {
    async function* afterCommit() {
      yield 0;
      await eventually(() => expect(folder.names()).toContain('job'));
      yield* slowly(20);
    }
    const work = (part, context) => collect(part, context).then((state) => sleep(5, state));
    expect(await run(afterCommit(), work, { maxSize: Infinity, every: 3 })).toEqual([0, ...upTo(20)]);
  });

  test.each([1, Infinity])('a repeated part has the same items, even with every: %d', async (every) => {
    const source = Flowable.defer(() => slowly(30));
    const [first, second] = [[], []];
    await crashAfter(2, source, logging(first), options({ maxSize: 14, every: 8 }));
    await run(source, logging(second), { maxSize: 14, every });
    expect(second[0]).toEqual(first[1]);
    expect([first[0], ...second].flatMap(([, , items]) => items)).toEqual(upTo(30));
  });

  test('a part that was broken off is repeated with all that the work had seen', async () => {
    const source = Flowable.defer(() => slowly(12));
    const breaking = (part) =>
      part
        .map((n) => (n === 9 ? Single.error(CRASH) : [n]))
        .concatMap((next) => next)
        .ignoreElements();
    await expect(run(source, breaking, { maxSize: Infinity })).rejects.toBe(CRASH);
    const log = [];
    await run(source, logging(log), { maxSize: Infinity, every: 1 });
    expect(log[0][2].slice(0, 10)).toEqual(upTo(10));
  });
});

describe('a mistake in the work', () => {
  test.each([
    [(part) => part.take(2).toList(), /without reading all of its part/],
    [() => 1, /without reading all of its part/],
    [(part) => part.count().zipWith(part.count(), Math.max), /only once.*publish/],
    [(part) => part.map(String), /returned a Flowable.*ignoreElements/],
    [(part, { output }) => writeLines(output('-'), part), /only a file or a folder can be an output/],
  ])('is an error, and commits nothing: %#', async (work, message) => {
    await expect(run(Flowable.range(0, 9), work)).rejects.toThrow(message);
    expect(folder.names().filter((name) => name !== 'job.journal')).toEqual([]);
  });

  test('a writer that is not awaited is stopped, and told why', async () => {
    let written;
    async function work(part, { output }) {
      written = writeLines(output(folder.path('out')), Flowable.never())
        .toPromise()
        .catch(String);
      await all(part);
    }
    await expect(run([1], work)).rejects.toThrow(/while .*out is being written. Await its writer/);
    expect(await written).toMatch(/Await its writer/);
  });

  test("the source's error fails the job even if the work catches it", async () => {
    const source = Flowable.range(0, 6).concatWith(Flowable.error(CRASH));
    await expect(run(source, (part, context) => collect(part.onErrorComplete(), context))).rejects.toBe(CRASH);
    expect(await run(Flowable.range(0, 7), collect)).toEqual(upTo(7));
  });

  test.each([
    [undefined],
    [{}],
    [{ checkpoint: '-' }],
    [{ checkpoint: 'a', every: 0 }],
    [{ checkpoint: 'a', size: 1 }],
  ])('the options %j are refused at once', (given) =>
    expect(() => resumable([1], collect, given)).toThrow(/^resumable: /),
  );
});

describe('stopping', () => {
  test.each([2, 9])('stopSignal at item %i commits what has been read, and repeats nothing', async (at) => {
    const stop = new AbortController();
    const seen = [];
    const work = (part, context) =>
      collect(
        part.doOnNext((n) => (seen.push(n), n === at && stop.abort())),
        context,
      );
    const source = Flowable.defer(() => slowly(10));
    await expect(run(source, work, { maxSize: 100, stopSignal: stop.signal })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(seen).toEqual(upTo(at + 1));
    await expect(run(source, work, { stopSignal: stop.signal })).rejects.toMatchObject({ name: 'AbortError' });
    expect([await run(source, work), seen]).toEqual([upTo(10), upTo(10)]);
  });

  test('stopSignal does not wait for a quiet source', async () => {
    const stopSignal = AbortSignal.timeout(20);
    await expect(run(Flowable.never(), collect, { stopSignal })).rejects.toThrow(/stopped. Run it again/);
  });

  test('a cancel stops the writers and frees the checkpoint before the promise settles', async () => {
    const abort = new AbortController();
    const stuck = (n) => (n === 5 ? (abort.abort(), new Promise(() => {})) : String(n));
    const writing =
      (fn) =>
      (part, { output }) =>
        writeLines(output(folder.path('out')), part.mapAsync(fn)).toPromise();
    const job = resumable(Flowable.range(0, 7), writing(stuck), options()).toPromise({ signal: abort.signal });
    await expect(job).rejects.toMatchObject({ name: 'AbortError' });
    expect([folder.open(), folder.names().filter((name) => name.includes('lock'))]).toEqual([[], []]);
    await run(Flowable.range(0, 7), writing(String));
    expect(textOf(folder.path('out'))).toBe('0\n1\n2\n3\n4\n5\n6\n');
  });
});

describe('going on', () => {
  test.each([
    [2, [1, 2, 3, 4]],
    [4, [4]],
  ])('paginate, from part %i, fetches the pages %j', async (number, pages) => {
    let fetched = [];
    const source = Flowable.paginate((key = { page: 0n }) => {
      const page = Number(key.page);
      fetched.push(page);
      return { items: upTo(3).map((n) => 3 * page + n), next: page < 4 ? { page: key.page + 1n } : null };
    });
    await crashAfter(number, source, collect, options());
    fetched = [];
    expect([await run(source, collect), fetched]).toEqual([upTo(15), pages]);
  });

  test("an author's source is opened at its place, unless its fingerprint has changed", async () => {
    const opened = [];
    const numbers = (edition) =>
      seekable('numbers', {
        fingerprint: async () => ({ edition }),
        open: (start = 0) => (opened.push(start), { items: upTo(10).slice(start), placeAfter: (last) => last + 1 }),
      });
    await crashAfter(3, Flowable.from(numbers(1)), collect, options());
    await expect(run(numbers(2), collect)).rejects.toThrow(/input has changed.*edition was 1, and is 2/);
    expect([await run(numbers(1), collect), opened]).toEqual([upTo(10), [0, 8]]);
    expect(await all(Flowable.from(numbers(1)))).toEqual(upTo(10));
  });

  test('a file is not read again, and keeps its layout and its line numbers', async () => {
    const path = folder.file('in.csv', 'a;b\n1;"x\ny"\n2;é\n3;\n4;\nbad\n5;\n6;\n7;8;9\n8;\n');
    const bad = [];
    const source = readCsv(path, { onBadRecord: ({ line }) => bad.push(line) });
    const whole = await all(source);
    expect(bad.splice(0)).toEqual([7, 10]);
    await crashAfter(4, source, collect, options({ maxSize: 2 }));
    bad.length = 0;
    expect([await run(source, collect), bad]).toEqual([whole, [10]]);
  });
});
