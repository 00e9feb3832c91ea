import { DuckDBInstance } from '@duckdb/node-api';
import { fileURLToPath } from 'node:url';
import { BiFlowable } from 'millrace';
import * as files from 'millrace/node';
import { afterAll, expect, test } from 'vitest';
import { all, ROOT, useFolder } from '../../support/files.js';

const folder = useFolder();
const database = await DuckDBInstance.create(':memory:');
const connection = await database.connect();
afterAll(() => database.closeSync());

const pathOf = (name) => fileURLToPath(new URL(`node_modules/vega-datasets/data/${name}.csv`, ROOT));
for (const name of ['birdstrikes', 'airports', 'zipcodes']) {
  // `rowid` is a row's place in its file, and an empty cell stays text.
  const file = `read_csv('${pathOf(name)}', all_varchar = true, nullstr = 'no cell is this')`;
  await connection.run(`CREATE TABLE ${name} AS FROM ${file}`);
}
const query = async (sql) => (await connection.runAndReadAll(sql)).getRowsJS();
const read = (name) => files.readCsv(pathOf(name));
const keyed = (name, keyOf) => BiFlowable.generate(read(name), keyOf).flip();
const options = () => ({ memory: 200_000, tempDir: folder.path() });

/** As text, since a failed comparison of such long lists would take minutes to print. */
async function expectRows(stream, sql) {
  const [ours, theirs] = [await all(stream), await query(sql)].map((rows) =>
    rows.map((row) => JSON.stringify(Object.values(row))),
  );
  expect(ours.length).toBe(theirs.length);
  expect(ours.length).toBeGreaterThan(1000);
  const at = ours.findIndex((row, at) => row !== theirs[at]);
  expect(ours[at]).toBe(theirs[at]);
}

test('externalSortBy', () => {
  const keyOf = (row) => [row['Origin State'], -Number(row['Cost Total $']), new Date(row['Flight Date'])];
  return expectRows(
    read('birdstrikes').compose(files.externalSortBy(keyOf, options())),
    'FROM birdstrikes ORDER BY "Origin State", "Cost Total $"::INT DESC, "Flight Date"::DATE, rowid',
  );
});

test('externalSort', () =>
  expectRows(
    read('zipcodes').compose(files.externalSort((a, b) => a.longitude - b.longitude, options())),
    'FROM zipcodes ORDER BY longitude::DOUBLE, rowid',
  ));

test('externalDistinct', () =>
  expectRows(
    read('zipcodes').compose(files.externalDistinct((row) => [row.city, row.state], options())),
    'FROM zipcodes WHERE rowid IN (SELECT min(rowid) FROM zipcodes GROUP BY city, state) ORDER BY rowid',
  ));

test('externalReduceByKey', () =>
  expectRows(
    keyed('zipcodes', (row) => row.city)
      .compose(files.externalReduceByKey((codes, row) => codes + row.zip_code, '', options()))
      .toFlowable(),
    `SELECT city, string_agg(zip_code, '' ORDER BY rowid) FROM zipcodes GROUP BY city ORDER BY min(rowid)`,
  ));

test('externalGroupBy', () =>
  expectRows(
    read('birdstrikes')
      .compose(files.externalGroupBy((row) => row['Wildlife Species'], options()))
      .concatMap((group) => group),
    'FROM birdstrikes ORDER BY min(rowid) OVER (PARTITION BY "Wildlife Species"), rowid',
  ));

test.each(['inner', 'left', 'right', 'full'])('externalJoin: %s', (type) => {
  const byCity = (name) => keyed(name, (row) => [row.state, row.city]);
  return expectRows(
    byCity('airports')
      .compose(files.externalJoin(byCity('zipcodes'), { ...options(), type }))
      .biMap((key, [airport, place]) => [...key, airport?.iata, place?.zip_code]),
    `SELECT state, city, iata, zip_code FROM airports ${type} JOIN zipcodes USING (state, city)
     ORDER BY 1, 2, airports.rowid, zipcodes.rowid`,
  );
});

test('writePartitioned', async () => {
  const nameOf = (row) => `${row.state}/codes.csv`;
  await files.writePartitioned(folder.path('out'), read('zipcodes'), nameOf, files.writeCsv, options()).toPromise();
  const written = await query(`FROM read_csv('${folder.path('out')}/*/codes.csv', all_varchar = true)`);
  expect(written.join('\n') === (await query('FROM zipcodes ORDER BY state, rowid')).join('\n')).toBe(true);
});
