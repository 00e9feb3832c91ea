import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { readParquet, sniffParquet, writeParquet } from 'millrace/parquet';
import { afterAll, expect, test } from 'vitest';
import { mapColumns, rowsUpTo, SCHEMA, times } from '../../parquet/columns.js';
import { all, ROOT, useFolder } from '../../support/files.js';

const FLIGHTS = fileURLToPath(new URL('node_modules/vega-datasets/data/flights-3m.parquet', ROOT));
const folder = useFolder();
const database = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
const connection = await database.connect();
afterAll(() => database.closeSync());
const ask = async (sql) => (await connection.runAndReadAll(sql)).getRowsJS();

const COUNT = 2500;
const ROWS = rowsUpTo(COUNT);
const selected = mapColumns(({ sqlType, values }) => {
  const cases = values.map(([sql], at) => `WHEN ${at} THEN CAST(${sql} AS ${sqlType})`);
  return `CASE range % ${values.length + 1} ${cases.join(' ')} END`;
});
const list = Object.entries(selected).map(([name, sql]) => `${sql} AS "${name}"`);
await ask(`CREATE TABLE expected AS SELECT ${list} FROM range(${COUNT})`);

const differences = async (a, b) =>
  (
    await ask(
      `SELECT (SELECT count(*) FROM (FROM ${a} EXCEPT ALL FROM ${b})) + (SELECT count(*) FROM (FROM ${b} EXCEPT ALL FROM ${a}))`,
    )
  )[0][0];

test.each([
  ...['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'].map((codec) => `COMPRESSION ${codec}`),
  'DICTIONARY_SIZE_LIMIT 0',
  'PARQUET_VERSION V2',
  'PARQUET_VERSION V2, DICTIONARY_SIZE_LIMIT 0',
])('reads every type as DuckDB writes it with %s', async (setting) => {
  const path = folder.path('theirs.parquet');
  await ask(`COPY expected TO '${path}' (ROW_GROUP_SIZE 2048, ${setting})`);
  const rows = await all(readParquet(path));
  expect(rows).toStrictEqual(ROWS);
  expect(times(rows)).toEqual(times(ROWS));
  expect(await sniffParquet(path).toPromise()).toEqual({ schema: SCHEMA, rows: COUNT, rowGroups: 2 });
});

test.each([...['none', 'snappy', 'gzip', 'zstd', 'brotli'].map((compression) => [compression, 1000]), ['snappy', 101]])(
  'DuckDB reads every type as written with %s, in groups of %i',
  async (compression, rowGroupSize) => {
    const path = folder.path('ours.parquet');
    await writeParquet(path, ROWS, { schema: SCHEMA, compression, rowGroupSize }).toPromise();
    const types = Object.fromEntries(await ask(`SELECT column_name, column_type FROM (DESCRIBE FROM '${path}')`));
    // DuckDB reads milliseconds into its usual timestamp.
    expect(types).toEqual({ ...mapColumns(({ sqlType }) => sqlType), millis: 'TIMESTAMP' });
    expect(await differences(`'${path}'`, 'expected')).toBe(0n);
    const codec = compression === 'none' ? 'UNCOMPRESSED' : compression.toUpperCase();
    expect(await ask(`SELECT DISTINCT compression FROM parquet_metadata('${path}')`)).toEqual([[codec]]);
  },
);

test('the statistics make DuckDB skip no row that a filter wants', async () => {
  const path = folder.path('ours.parquet');
  await writeParquet(path, ROWS.slice(0, 60), { schema: SCHEMA, rowGroupSize: 2 }).toPromise();
  const filters = mapColumns(({ sqlType, values }) => values.map(([sql]) => `CAST(${sql} AS ${sqlType})`));
  for (const [name, values] of Object.entries(filters)) {
    for (const where of values.map((value) => `"${name}" = ${value}`).concat(`"${name}" IS NULL`)) {
      const count = (table) => ask(`SELECT count(*) FROM ${table} WHERE ${where}`);
      expect(await count(`'${path}'`), where).toEqual(await count('(FROM expected LIMIT 60)'));
    }
  }
});

test.each(['none', 'snappy', 'zstd'])(
  'DuckDB reads a column that finds its type late, with %s',
  async (compression) => {
    const path = folder.path('late.parquet');
    const rows = [
      { a: null, b: [], c: null },
      { a: null, b: [null] },
      { a: 'x', b: [true] },
    ];
    await writeParquet(path, rows, { rowGroupSize: 1, compression }).toPromise();
    expect(await ask(`FROM '${path}'`)).toEqual([
      [null, [], null],
      [null, [null], null],
      ['x', [true], null],
    ]);
  },
);

test('varied values read alike in the encodings of version 2, over many pages', async () => {
  const [theirs, ours] = [folder.path('theirs.parquet'), folder.path('ours.parquet')];
  const columns = `hash(range) AS a, (hash(range) >> 33)::INTEGER AS b, hash(range) / 7 AS c, md5(range::VARCHAR) AS d,
    [repeat(x::VARCHAR, 9) FOR x IN range(range % 9)] AS e, range % 3001 AS f`;
  await ask(`COPY (SELECT ${columns} FROM range(30000)) TO '${theirs}' (PARQUET_VERSION V2)`);
  await writeParquet(
    ours,
    readParquet(theirs),
    await sniffParquet(theirs)
      .map(({ schema }) => ({ schema }))
      .toPromise(),
  ).toPromise();
  expect(await differences(`'${ours}'`, `'${theirs}'`)).toBe(0n);
  expect(await all(readParquet(ours).takeLast(99))).toEqual(await all(readParquet(theirs).takeLast(99)));
});

test('an infinite time is refused, and the advice gives it', async () => {
  const path = folder.path('infinite.parquet');
  await ask(`COPY (SELECT TIMESTAMP 'infinity' AS until) TO '${path}'`);
  await expect(all(readParquet(path))).rejects.toThrow(/row 1, column "until": the time is infinite.*'bigint'/);
  expect(await all(readParquet(path, { timestamps: 'bigint' }))).toEqual([{ until: (2n ** 63n - 1n) * 1000n }]);
});

test('a variant is refused, and the other columns can be read', async () => {
  const path = folder.path('variant.parquet');
  await ask(`COPY (SELECT 1 AS a, 2::VARIANT AS b) TO '${path}'`);
  await expect(all(readParquet(path))).rejects.toThrow(/column "b": a VARIANT cannot be read here/);
  expect(await all(readParquet(path, { columns: ['a'] }))).toEqual([{ a: 1 }]);
});

test('three million real flights give the totals that DuckDB finds', async () => {
  const totals = new Map();
  await readParquet(FLIGHTS).forEach(({ date, delay, distance, origin, destination }) => {
    const total = totals.get(origin) ?? totals.set(origin, [origin, 0n, 0n, 0, '']).get(origin);
    total[1] += delay;
    total[2] += distance;
    total[3] += date.getTime() / 60_000;
    if (destination > total[4]) total[4] = destination;
  });
  const sums = 'sum(delay), sum(distance), sum(epoch(date) / 60), max(destination)';
  expect([...totals.values()].sort()).toEqual(
    await ask(`SELECT origin, ${sums} FROM '${FLIGHTS}' GROUP BY 1 ORDER BY 1`),
  );
});

test('real flights that are copied are the same to DuckDB', async () => {
  const path = folder.path('copy.parquet');
  const { schema } = await sniffParquet(FLIGHTS).toPromise();
  await writeParquet(path, readParquet(FLIGHTS).take(300_000), { schema, compression: 'zstd' }).toPromise();
  expect(await differences(`'${path}'`, `(FROM '${FLIGHTS}' LIMIT 300000)`)).toBe(0n);
});
