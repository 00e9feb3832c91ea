import { readFileSync } from 'node:fs';
import { crc32, gzipSync } from 'node:zlib';
import { glob, readLines, writeCsv, writeJsonLines } from 'millrace/node';
import { ParquetError, PreciseDate, readParquet, sniffParquet } from 'millrace/parquet';
import { expect, test } from 'vitest';
import { all, useFolder } from '../support/files.js';
import { rowsUpTo, SCHEMA } from './columns.js';
import { foreign, numbered, onePage, written } from './support.js';

const folder = useFolder();
const file = (rows, options?) => written(folder.path('a.parquet'), rows, options);
const valuesOf = async (bytes, options?) =>
  (await all(readParquet(folder.file('a', bytes), options))).map(({ n }) => n);
const even = {
  '~standard': {
    version: 1,
    validate: ({ n }) => (n % 2 === 0 ? { value: n } : { issues: [{ message: 'is odd', path: ['n'] }] }),
  },
};

test('gives the columns asked for in their order, and names those that there are', async () => {
  const path = await file(numbered(2));
  expect(JSON.stringify(await all(readParquet(path, { columns: ['text', 'n'] }).take(1)))).toBe(
    '[{"text":"row 0","n":0}]',
  );
  expect(await all(readParquet(path, { columns: [] }))).toEqual([{}, {}]);
  await expect(all(readParquet(path, { columns: ['N'] }))).rejects.toThrow(
    'a.parquet, column "N": there is no such column. The file has "n", "text".',
  );
});

test('a bad argument throws at assembly', () => {
  expect(() => readParquet('a', { columns: ['a', 'a'] })).toThrow(/names that all differ/);
  expect(() => readParquet('a', { timestamps: 'iso' })).toThrow(/timestamps must be one of/);
  expect(() => readParquet('http://me:secret@127.0.0.1/a')).toThrow(/Authorization in headers/);
  expect(() => sniffParquet(7)).toThrow(/the path must be/);
});

test('times come as Dates that keep every digit, as text or as nanoseconds', async () => {
  const schema = { at: 'timestamp(9)', local: 'local timestamp(3)', day: 'date' };
  const text = { at: '1969-12-31T23:59:59.999999999Z', local: '1970-01-01T00:00:01.000', day: '1970-01-02' };
  const path = await file([text], { schema });
  expect(await all(readParquet(path, { timestamps: 'string' }))).toEqual([text]);
  expect(await all(readParquet(path, { timestamps: 'bigint' }))).toEqual([
    { at: -1n, local: 10n ** 9n, day: 86_400n * 10n ** 9n },
  ]);
  const [{ at, local }] = await all(readParquet(path));
  expect(at).toBeInstanceOf(PreciseDate);
  expect([at.getTime(), at.nanoseconds, at.toJSON()]).toEqual([-1, 999_999, text.at]);
  expect(local).toStrictEqual(new Date(1000));
});

test('rows share no object, though their values come from a dictionary', async () => {
  const [a, b] = await all(readParquet(await file(Array(50).fill({ at: new Date(0), bytes: Uint8Array.of(1, 2) }))));
  a.at.setTime(5);
  a.bytes[0] = 5;
  expect(b).toEqual({ at: new Date(0), bytes: Uint8Array.of(1, 2) });
});

test('reads the forms that other writers use', async () => {
  const leaf = { name: 'n', repetition_type: 'REQUIRED' };
  const fixed = (type_length, more = {}) => [{ ...leaf, type: 'FIXED_LEN_BYTE_ARRAY', type_length, ...more }];
  const int96 = Buffer.from('0100000000000000' + '8d3d2500', 'hex');
  const spark = foreign(fixed(12), { data: [int96] }, [{ ...leaf, type: 'INT96' }]);
  expect(await valuesOf(spark, { timestamps: 'string' })).toEqual(['1970-01-02T00:00:00.000000001']);
  expect(await valuesOf(foreign(fixed(2, { logical_type: { type: 'FLOAT16' } }), { data: [-1.5] }))).toEqual([-1.5]);

  const words = ['mill', 'millrace', 'mild', '', 'né'];
  for (const encoding of ['DELTA_BYTE_ARRAY', 'DELTA_LENGTH_BYTE_ARRAY'])
    expect(
      await valuesOf(foreign([{ ...leaf, type: 'BYTE_ARRAY', converted_type: 'UTF8' }], { data: words, encoding })),
    ).toEqual(words);

  const lists = [[1, 2], [], null, [3]];
  const list = { name: 'n', repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 };
  const modern = [list, { name: 'list', repetition_type: 'REPEATED', num_children: 1 }, { ...leaf, type: 'INT32' }];
  const twoLevels = [list, { name: 'array', repetition_type: 'REPEATED', type: 'INT32' }];
  expect(await valuesOf(foreign(modern, { data: lists }, twoLevels))).toEqual(lists);
  const tuples = modern.with(1, { ...modern[1], name: 'n_tuple' });
  expect(await valuesOf(foreign(modern, { data: [[1]] }, tuples))).toEqual([[{ n: 1 }]]);
});

test('has positions, schema and rejects, over several files', async () => {
  await written(folder.path('part-10.parquet'), numbered(2, 3));
  await written(folder.path('part-2.parquet'), numbered(3), { rowGroupSize: 2 });
  const parts = glob(folder.path('*.parquet'));
  const failures = [];
  const rejects = (stream) => stream.doOnNext(({ item, error }) => failures.push([item.n, error.row, error.column]));
  const pairs = readParquet(parts, { schema: even, positions: true, rejects }).biMap((n, { file, row }) => [
    n,
    file.slice(-10),
    row,
  ]);
  expect(await all(pairs)).toEqual([
    [0, '-2.parquet', 1],
    [2, '-2.parquet', 3],
    [4, '10.parquet', 2],
  ]);
  expect(failures).toEqual([
    [1, 2, 'n'],
    [3, 1, 'n'],
  ]);
  await expect(all(readParquet(parts, { schema: even }))).rejects.toThrow(
    /part-2.parquet, row 2: column "n": is odd\..*give rejects/,
  );

  await written(folder.path('part-11.parquet'), [{ n: 5 }]);
  await expect(all(readParquet(parts))).rejects.toThrow(/part-11.parquet: its columns differ from those of .*part-2/);
  expect(
    await readParquet(parts, { columns: ['n'] })
      .count()
      .toPromise(),
  ).toBe(6);
});

test('text that is not UTF-8 fails its row alone', async () => {
  const element = { name: 'n', repetition_type: 'REQUIRED', type: 'BYTE_ARRAY' };
  for (const encoding of ['PLAIN', 'RLE_DICTIONARY']) {
    const data = [[97], [0xe9], [98]].map((bytes) => Uint8Array.from(bytes));
    const bytes = foreign([element], { data, encoding }, [{ ...element, converted_type: 'UTF8' }]);
    await expect(valuesOf(bytes)).rejects.toThrow('row 2, column "n": the text is not valid UTF-8.');
    expect(await valuesOf(bytes, { rejects: (failures) => failures })).toEqual(['a', 'b']);
  }
});

test('says what is wrong with a file that is cut, or is something else', async () => {
  const whole = readFileSync(await file(numbered(5)));
  for (const length of [0, 3, 4, 20, whole.length - 1])
    await expect(valuesOf(whole.subarray(0, length))).rejects.toThrow(/has no footer, so it is cut short/);
  await expect(valuesOf('a,b\n1,2\n'.repeat(9))).rejects.toThrow(/not a Parquet file.*readCsv/);
  await expect(valuesOf(gzipSync(whole))).rejects.toThrow(/it is a gzip file.*Unpack it first/);
  await expect(all(readParquet('-'))).rejects.toThrow(/standard input: Parquet is read from its end/);
  await expect(all(readParquet(folder.path()))).rejects.toThrow(/it is a folder.*glob/);
  await expect(all(readParquet(folder.path('none')))).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(all(readLines(folder.path('a.parquet')))).rejects.toThrow(
    /it is a Parquet file. Read it with readParquet/,
  );
});

test('a damaged byte gives all the rows or a ParquetError', async () => {
  const columns = ['boolean', 'int64', 'string', 'micros', 'tags', 'struct'];
  const pick = (object) => Object.fromEntries(columns.map((name) => [name, object[name]]));
  const whole = readFileSync(await file(rowsUpTo(30).map(pick), { schema: pick(SCHEMA), compression: 'none' }));
  let refused = 0;
  for (let at = 4; at < whole.length; at += 13) {
    const outcome = await valuesOf(whole.with(at, whole[at] ^ 0xff)).catch((error) => error);
    if (outcome instanceof ParquetError) refused++;
    else expect(outcome, `byte ${at}`).toHaveLength(30);
  }
  expect(refused).toBeGreaterThan(50);
});

test("checks a page's CRC, and does not trust a run's length", async () => {
  const page = [2, 0, 0, 0, 2, 1, 7, 0, 0, 0];
  const crc = crc32(Uint8Array.from(page)) | 0;
  expect(await valuesOf(onePage(page, 1, { crc }))).toEqual([7]);
  await expect(valuesOf(onePage(page.with(6, 8), 1, { crc }))).rejects.toThrow(/row 1, column "n".*fails its checksum/);
  expect(await valuesOf(onePage([6, 0, 0, 0, 0xfe, 0xff, 0xff, 0xff, 0x07, 0], 2))).toEqual([null, null]);
});

test('a row group that is too large is refused before it is allocated, and each cure works', async () => {
  await expect(valuesOf(onePage([6, 0, 0, 0, 0xfe, 0xff, 0xff, 0xff, 0x07, 0], 1e9))).rejects.toThrow(
    /too large for memory/,
  );
  const rows = numbered(200).map(({ n }) => ({ n, text: `${n}`.repeat(500) }));
  const count = (path, options) =>
    readParquet(path, { memory: 100_000, ...options })
      .count()
      .toPromise();
  for (const compression of ['none', 'zstd']) {
    const path = await file(rows, { compression });
    await expect(count(path, {})).rejects.toThrow(
      /too large for memory.*fewer columns, raise the option memory.*smaller row groups/,
    );
    expect([await count(path, { columns: ['n'] }), await count(path, { memory: 1e6 })]).toEqual([200, 200]);
    expect(await count(await file(rows, { compression, rowGroupSize: 20 }), {})).toBe(200);
  }
});

test('the text writers keep the digits of what is read', async () => {
  const rows = readParquet(await file([{ id: 2n ** 63n - 1n, at: new PreciseDate(1500n) }]));
  await writeCsv(folder.path('csv'), rows).toPromise();
  await writeJsonLines(folder.path('json'), rows).toPromise();
  expect(await all(readLines([folder.path('csv'), folder.path('json')]))).toEqual([
    'id,at',
    '9223372036854775807,1970-01-01T00:00:00.000001500Z',
    '{"id":9223372036854775807,"at":"1970-01-01T00:00:00.000001500Z"}',
  ]);
});
