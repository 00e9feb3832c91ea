import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { ROOT, run } from '../support/files.js';

const pathOf = (name) => fileURLToPath(new URL(name, ROOT));
const FLIGHTS = `'${pathOf('node_modules/vega-datasets/data/flights-3m.parquet')}'`;
const AIRPORTS = `read_csv('${pathOf('node_modules/vega-datasets/data/airports.csv')}', all_varchar = true)`;

async function ask(sql) {
  const connection = await (await DuckDBInstance.create()).connect();
  return (await connection.runAndReadAll(sql)).getRows()[0].map(Number);
}

test('npm start writes the rows that DuckDB finds, and rejects the others', async () => {
  const { stdout, status } = await run('node', ['docs/examples/start.mjs']);
  expect(status).toBe(0);
  const [wanted, written, missing, rejected] = await ask(`
    WITH january AS (FROM ${FLIGHTS} WHERE date < '2001-02-01'),
      good AS (SELECT DISTINCT * FROM january WHERE delay BETWEEN -60 AND 720),
      wanted AS (SELECT state, city, epoch(date), delay, distance, origin, destination FROM good LEFT JOIN ${AIRPORTS} ON iata = origin),
      written AS (SELECT state, city, epoch(date), delay, distance, origin, destination FROM '${pathOf('example-output/start/by-state')}/*.parquet')
    SELECT (SELECT count(*) FROM wanted), (SELECT count(*) FROM written),
      (SELECT count(*) FROM (FROM wanted EXCEPT FROM written)),
      (SELECT count(*) FROM january WHERE delay NOT BETWEEN -60 AND 720)`);
  expect([written, missing]).toEqual([wanted, 0]);
  expect(stdout).toMatch(RegExp(`${wanted.toLocaleString('en-US')} flights are in .* and ${rejected} in rejects`));
});

test('npm run crash kills a job, which then writes each row once', async () => {
  const { stdout, status } = await run('node', ['docs/examples/crash.mjs']);
  expect(status).toBe(0);
  const [wanted, written] = await ask(`
    SELECT (SELECT count(*) FROM ${FLIGHTS} WHERE date < '2001-01-15' AND delay > 30), count(*)
    FROM '${pathOf('example-output/crash/late.csv.gz')}'`);
  expect(written).toBe(wanted);
  expect(stdout).toMatch(/Killed process \d+ with SIGKILL.*\nlate.csv.gz does not exist yet/);
});
