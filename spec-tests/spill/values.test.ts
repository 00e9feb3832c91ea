import { inspect, isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { BiFlowable, Flowable } from 'millrace';
import { externalDistinct, externalJoin, externalReduceByKey, externalSort, externalSortBy } from 'millrace/node';
import { readCsv, writeCsv } from 'millrace/node';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PreciseDate } from '../../src/formats/precise-date.js';
import { all, useFolder } from '../support/files.js';

const folder = useFolder();
const options = (memory) => ({ memory, tempDir: folder.path() });
const through = (items, memory = 1e9) => all(externalSortBy(() => 0, options(memory))(items));

describe('an item comes back as it went in', () => {
  test('whatever plain data it is', async () => {
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
      withSparseArray: true,
      withTypedArray: true,
      stringUnit: 'binary',
    });
    const odd = [
      -0,
      'é'.repeat(41),
      `${'x'.repeat(600)}\ud800`,
      JSON.parse('{ "__proto__": { "a": 1 } }'),
      /(?<a>b)/.exec('ab'),
      Object.assign(new Array(2), { 0: 1, extra: 2 }),
      Object.assign(/a/gu, { lastIndex: 3 }),
      Buffer.from('abcdef').subarray(2, 4),
      new BigInt64Array([1n, 2n]).subarray(1),
      new DataView(new Uint8Array([1, 2, 3]).buffer, 1),
      new Uint8Array([1, 2]).buffer,
      Array.from({ length: 100 }, (_, at) => `cell number ${at}`),
    ];
    const items = [...fc.sample(anything, { seed: 7, numRuns: 300 }).map((value) => [value]), ...odd];
    const copies = await through(items, 20_000);
    expect(
      items.filter(
        (item, at) => !isDeepStrictEqual(item, copies[at]) && !/Invalid Date/.test(inspect(item, { depth: null })),
      ),
    ).toEqual([]);
  });

  test('with the parts that it holds twice, its cycles, and its seals', async () => {
    const [part, date, list] = [{ a: 1 }, new Date(1), []];
    const item = { part, again: part, dates: [date, date], list, sealed: Object.seal({ a: 1 }) };
    list.push(new Map([[item, list]]));
    const [copy] = await through([Object.freeze(item)]);
    expect(copy).toEqual(item);
    expect(copy.again).toBe(copy.part);
    expect(copy.dates[0]).toBe(copy.dates[1]);
    expect(copy.list[0].get(copy)).toBe(copy.list);
    expect([Object.isFrozen(copy), Object.isSealed(copy.sealed), Object.isFrozen(copy.sealed)]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test('among very many shapes, and very many of one shape', async () => {
    const items = Array.from({ length: 1400 }, (_, at) => ({
      ['__proto__']: at,
      [at % 2 ? '"}' : `${at}`.padEnd(200, 'x')]: 1,
    }));
    expect(JSON.stringify(await through(items))).toBe(JSON.stringify(items));
  });

  test('with the nanoseconds of a date from Parquet, which also count in a key', async () => {
    const dates = [new PreciseDate(-1n), new Date(0), new PreciseDate(1n), new PreciseDate(2n)];
    const same = (copies) => isDeepStrictEqual(copies, dates);
    expect(await all(externalSortBy((date) => date)(dates.toReversed()))).toSatisfy(same);
    expect(await all(externalReduceByKey(() => 0)(dates.map((date) => [date, 0])).firsts())).toSatisfy(same);
  });

  test('from another realm', async () => {
    const item = runInNewContext(
      '({ list: [1], when: new Date(1), map: new Map([[1, 2]]), bytes: new Uint8Array(1) })',
    );
    expect(await through([item])).toEqual([
      { list: [1], when: new Date(1), map: new Map([[1, 2]]), bytes: new Uint8Array(1) },
    ]);
  });

  test('even if its source changes it afterwards', async () => {
    const row = { n: 0 };
    expect(await through(Flowable.range(1, 3).map((n) => Object.assign(row, { n })))).toEqual([
      { n: 1 },
      { n: 2 },
      { n: 3 },
    ]);
  });

  test("with its file's order of columns, though another file has the same names in another order", async () => {
    const rows = readCsv(folder.file('in.csv', 'country,2021,2020\nb,1,2\na,3,4\n'));
    const other = readCsv(folder.file('other.csv', '2020,country,2021\n5,c,6\n')).ignoreElements();
    await writeCsv(
      folder.path('out.csv'),
      rows.concatWith(other).compose(externalSortBy((row) => row.country, options(1))),
    ).toPromise();
    expect(readFileSync(folder.path('out.csv'), 'utf8')).toBe('country,2021,2020\na,3,4\nb,1,2\n');
  });
});

describe.each([1, 1e9])('with a memory of %d', (memory) => {
  const operators = {
    externalSort: (item) => externalSort(() => 0, options(memory))([item]),
    externalDistinct: (item) => externalDistinct(() => 0, options(memory))([item]),
    externalReduceByKey: (item) => externalReduceByKey(() => 0, 0, options(memory))([[0, item]]),
    externalJoin: (item) => BiFlowable.empty().compose(externalJoin([[0, item]], options(memory))),
  };
  const nested = (depth) => (depth === 0 ? [] : [nested(depth - 1)]);

  test('what would not come back is refused', async () => {
    const refused = [
      [new (class Row extends Array {})(), 'an instance of Row'],
      [new (class Map {})(), 'an instance of Map'],
      [new (class Date extends globalThis.Date {})(), 'an instance of Date'],
      [new (class Bytes extends Uint8Array {})(), 'an instance of Bytes'],
      [new (class Object {})(), 'an instance of Object'],
      [Object.create(Object.create(null)), 'an object with a prototype of its own'],
      [new Error(), 'an instance of Error'],
      [Object(1), 'an instance of Number'],
      [new Proxy({}, {}), 'a Proxy'],
      [() => {}, 'a function'],
      [Symbol('s'), 'Symbol(s)'],
      [{ [Symbol('s')]: 1 }, 'a property named by Symbol(s)'],
      [Object.defineProperty({}, 'id', { value: 1 }), 'the non-enumerable property "id"'],
      [Object.defineProperty([1], 'meta', { value: 1 }), 'the non-enumerable property "meta"'],
      [Object.assign(new Date(), { zone: 1 }), 'an instance of Date with properties of its own'],
      [Object.assign(Buffer.alloc(1), { name: 1 }), 'an instance of Buffer with properties of its own'],
      [nested(1000), 'over 1000 levels'],
    ];
    for (const [name, apply] of Object.entries(operators)) {
      for (const [value, words] of refused) {
        await expect(all(Flowable.from(apply({ value })))).rejects.toThrow(`${name}: an item is or holds ${words}`);
      }
    }
    expect(await through([nested(999)], memory)).toHaveLength(1);
  });

  test('a key that has no value to go by is refused, with advice that works', async () => {
    const rows = [{ a: 1 }, { a: 1 }];
    const distinct = (keyOf) => all(externalDistinct(keyOf, options(memory))(rows));
    await expect(distinct()).rejects.toThrow(/externalDistinct: a key is an object.*Object\.values\(row\)/);
    expect(await distinct((row) => Object.values(row))).toEqual([{ a: 1 }]);
    await expect(distinct(() => [1, new Set()])).rejects.toThrow('a key holds an instance of Set');
    await expect(distinct(() => Symbol('s'))).rejects.toThrow('a key is Symbol(s)');
    await expect(distinct(async () => 1)).rejects.toThrow(/externalDistinct: .*promise/);
    const cycle = [];
    await expect(distinct(() => (cycle.push(cycle), cycle))).rejects.toThrow('levels of arrays');
  });
});
