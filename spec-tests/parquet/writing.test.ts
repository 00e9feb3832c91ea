import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { Flowable } from 'millrace';
import { PreciseDate, readParquet, sniffParquet, writeParquet } from 'millrace/parquet';
import { expect, test } from 'vitest';
import { all, useFolder } from '../support/files.js';
import { rowsUpTo, SCHEMA, times } from './columns.js';
import { numbered, written } from './support.js';

const folder = useFolder();
const file = (rows, options?) => written(folder.path('a.parquet'), rows, options);
const again = async (rows, options?) => all(readParquet(await file(rows, options)));
const layoutOf = async (rows, options?) => sniffParquet(await file(rows, options)).toPromise();

test.each(['snappy', 'zstd', 'gzip', 'brotli', 'none'])(
  'every type comes back as it was, with %s',
  async (compression) => {
    const rows = await again(rowsUpTo(40), { schema: SCHEMA, compression, rowGroupSize: 35 });
    expect(rows).toStrictEqual(rowsUpTo(40));
    expect(times(rows)).toEqual(times(rowsUpTo(40)));
  },
);

test('any nesting comes back as it was', async () => {
  const orNull = (values) => fc.option(values, { freq: 4 });
  const few = { maxLength: 3 };
  const shapes = fc.letrec((tie) => ({
    shape: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(['double', fc.double()], ['string', fc.string({ unit: 'binary', ...few })]),
      tie('shape').map(([type, values]) => [{ list: type }, fc.array(orNull(values), few)]),
      tie('shape').map(([type, values]) => [
        { map: ['int32', type] },
        fc.array(fc.tuple(fc.integer(), orNull(values)), few).map((entries) => new Map(entries)),
      ]),
      fc
        .tuple(tie('shape'), tie('shape'))
        .map(([a, b]) => [
          { struct: { a: a[0], key: b[0] } },
          fc.tuple(orNull(a[1]), orNull(b[1])).map(([a, key]) => ({ a, key })),
        ]),
    ),
  })).shape;
  const tables = shapes.chain(([type, values]) => fc.tuple(fc.constant(type), fc.array(orNull(values))));
  const holds = async ([type, values]) => {
    const rows = values.map((value) => ({ value }));
    expect(await again(rows, { schema: { value: type }, rowGroupSize: 4 })).toEqual(rows);
  };
  await fc.assert(fc.asyncProperty(tables, holds), { seed: 7, numRuns: 60 });
});

test('infers the schema from all of the first row group', async () => {
  const rows = [
    { id: 1, big: 1n, at: new Date(0), tags: [], when: new Date(0) },
    {
      id: 2,
      big: 2n ** 63n,
      at: new PreciseDate(1n),
      tags: [{ on: true }],
      scores: new Map([[1n, Buffer.of(1)]]),
      none: null,
    },
  ];
  expect((await layoutOf(rows)).schema).toEqual({
    id: 'double',
    big: 'uint64',
    at: 'timestamp(9)',
    tags: { list: { struct: { on: 'boolean' } } },
    when: 'timestamp(6)',
    scores: { map: ['int64', 'binary'] },
    none: 'null',
  });
});

test('a column of nulls takes the type of its first value, however late', async () => {
  const rows = [
    { a: null, b: [] },
    { a: null, b: [null] },
    { a: 'x', b: [1n] },
  ];
  expect(await again(rows, { rowGroupSize: 1 })).toEqual(rows);
});

test('keeps odd names, negative zero, and rows that the source uses again', async () => {
  const odd = JSON.parse('{ "__proto__": { "__proto__": 1, "a.b": 2 }, "constructor": 3, "": 4 }');
  expect(JSON.stringify(await again([odd, {}]))).toBe(
    `[${JSON.stringify(odd)},{"__proto__":null,"constructor":null,"":null}]`,
  );
  const zeros = numbered(99).map(({ n }) => ({ flat: n % 2 ? 0 : -0, nested: [n % 2 ? -0 : 0] }));
  expect(await again(zeros)).toEqual(zeros);
  const row = { list: [0], bytes: Buffer.of(0) };
  const reused = Flowable.range(0, 4).map((n) => ((row.list[0] = row.bytes[0] = n), row));
  expect((await again(reused, { rowGroupSize: 2 })).map(({ list, bytes }) => `${list}${bytes}`)).toEqual([
    '00',
    '11',
    '22',
    '33',
  ]);
});

test.each([
  ['int64', 5, 5n],
  ['INT32', 5n, 5],
  ['DECIMAL(5, 2)', 0.1, '0.10'],
  ['decimal(9,8)', 1e-7, '0.00000010'],
  ['decimal(5,2)', '-.500', '-0.50'],
  ['decimal(5,2)', 12n, '12.00'],
  ['timestamp', '2024-01-31 13:45-02:30', new Date('2024-01-31T16:15Z')],
  ['time(3)', '13:45', '13:45:00.000'],
  [{ map: ['string', 'double'] }, { a: 1 }, new Map([['a', 1]])],
])('%j takes an exact value in another form', async (type, value, back) => {
  expect(await again([{ value }], { schema: { value: type } })).toEqual([{ value: back }]);
});

test.each([
  ['int32', [1.5, 2 ** 31, '1', NaN, true]],
  ['uint8', [-1, 256n]],
  ['int64', [2 ** 53, 2n ** 63n]],
  ['float', [0.1]],
  ['double', [1n, '1']],
  ['boolean', [0, 'true']],
  ['string', [1, '\uD800', Buffer.of(97)]],
  ['binary', ['a', [1], Int8Array.of(1)]],
  ['json', [{}, '{']],
  ['uuid', ['f81d4fae']],
  ['decimal(5,2)', ['1.234', '1000', '1,5', '', '.', NaN, 0.1 + 0.2]],
  ['decimal(30,0)', [2 ** 60]],
  ['date', [new Date(1), new Date(NaN), '2023-02-29', '1/2/2024', 19_000]],
  ['time(3)', ['13:45:00.0001', '24:01', 5]],
  ['timestamp(3)', [new PreciseDate(1000n), '2024-01-31T13:45', 1e12]],
  ['local timestamp', ['2024-01-31T13:45Z']],
  ['timestamp(9)', [new Date('2300-01-01')]],
  ['interval', [{ days: 1 }, { months: -1, days: 0, milliseconds: 0 }]],
  [{ list: 'int32' }, [1, new Set([1]), ['1']]],
  [{ map: ['string', 'int32'] }, [[], new Map([[1, 1]]), new Map([[null, 1]])]],
  [{ struct: { a: 'int32' } }, [[1], new Map([['a', 1]])]],
])('%j refuses what it would have to change', async (type, misfits) => {
  for (const value of misfits) {
    const writing = file([{}, { value }], { schema: { value: type } });
    await expect(writing, String(value)).rejects.toMatchObject({ name: 'ParquetError', row: 2, column: 'value' });
  }
});

test('a row that does not fit is named, and leaves the old file as it was', async () => {
  const before = readFileSync(await file(numbered(1)));
  const endless = { n: 1 };
  Object.assign(endless, { text: endless });
  for (const [row, message] of [
    [
      { n: '3' },
      'row 4, column "n": "3" does not fit double, which takes a number. Convert it with map, or give a schema',
    ],
    [{ n: new Set() }, 'row 4, column "n": this Set does not fit double'],
    [[3], 'row 4: an array does not fit a row'],
    [endless, /row 4.*(holds itself|does not fit string)/],
  ]) {
    for (const rowGroupSize of [2, 10])
      await expect(file([...numbered(3), row, {}], { rowGroupSize })).rejects.toThrow(message);
  }
  const late = [{ a: { b: 1 } }, { a: { c: 2 } }];
  await expect(file(late, { rowGroupSize: 1 })).rejects.toThrow(
    /row 2, column "a.c": the first row group.*Give a schema/,
  );
  await expect(file([{ f() {} }])).rejects.toThrow('column "f": Parquet has no type for a function');
  await expect(file([{}])).rejects.toThrow('the rows have no properties');
  await expect(
    file(Flowable.concat([numbered(5), Flowable.error(new Error('lost'))]), { rowGroupSize: 2 }),
  ).rejects.toThrow('lost');
  expect([folder.names(), readFileSync(folder.path('a.parquet'))]).toEqual([['a.parquet'], before]);
  expect(await again(late, { rowGroupSize: 1, schema: { a: { struct: { b: 'int8', c: 'int8' } } } })).toHaveLength(2);
});

test('no rows give a file of no rows', async () => {
  expect(await layoutOf([], { schema: { a: 'int32' } })).toEqual({ schema: { a: 'int32' }, rows: 0, rowGroups: 0 });
  expect(await all(readParquet(await file([]), { columns: ['a'] }))).toEqual([]);
});

test('a row group ends at so many rows or bytes', async () => {
  expect((await layoutOf(numbered(10), { rowGroupSize: 5 })).rowGroups).toBe(2);
  expect((await layoutOf(Array(10).fill({ text: 'x'.repeat(10_000) }), { memory: 20_000 })).rowGroups).toBe(5);
});

test('a bad schema throws at assembly', () => {
  for (const type of [
    'text',
    'decimal(2,3)',
    'constructor',
    { list: 'int' },
    { map: ['string'] },
    { struct: {} },
    null,
  ])
    expect(() => writeParquet('a', [], { schema: { a: type } })).toThrow(/the type of "a" must be a type such as/);
  expect(() => writeParquet('a', [], { schema: {} })).toThrow(/column names and types/);
  expect(() => writeParquet('a', [], { schema: { '~standard': {} } })).toThrow(/use validate/);
  expect(() => writeParquet('a', [], { append: true })).toThrow(/no option "append"/);
});

test('sparse rows count for their nulls, and keys that are data are refused with the cure', async () => {
  const sparse = numbered(100).map(({ n }) => ({ [`c${n}`]: n }));
  expect((await layoutOf(sparse, { memory: 42_000 })).rowGroups).toBe(2);
  const rows = numbered(1001).map(({ n, text }) => ({ seen: { [text]: n } }));
  await expect(file(rows)).rejects.toThrow(
    /column "seen": the objects have 1001 different keys.*Map, or give a schema/,
  );
  expect((await layoutOf(rows, { schema: { seen: { map: ['string', 'int32'] } } })).rows).toBe(1001);
});
