// Runs one job for one contender, and prints its seconds and its peak memory: node jobs.mjs CONTENDER JOB FOLDER OUTPUT
import { join } from 'node:path';
import { BiFlowable } from 'millrace';
import * as files from 'millrace/node';

const [contender, job, folder, output] = process.argv.slice(2);
const [reports, visits] = ['reports.csv', 'visits.csv'].map((name) => join(folder, name));

const keyed = (rows, keyOf) => BiFlowable.generate(rows, keyOf).flip();
const toCsv = (rows) => files.writeCsv(output, rows);
const COST = 'Cost Total $';

const millrace = {
  sort: () => toCsv(files.readCsv(reports).compose(files.externalSortBy((row) => row.tail))),
  distinct: () => toCsv(files.readCsv(reports).compose(files.externalDistinct((row) => row.tail))),
  reduce: () =>
    toCsv(
      keyed(files.readCsv(reports, { columns: ['tail', COST] }), (row) => row.tail)
        .map2((_, row) => Number(row[COST]))
        .compose(files.externalReduceByKey((sum, cost) => sum + cost, 0))
        .biMap((tail, cost) => ({ tail, cost })),
    ),
  group: () =>
    toCsv(
      files
        .readCsv(reports)
        .compose(files.externalGroupBy((row) => row['Airport Name']))
        .concatMap((group) => group),
    ),
  join: () =>
    toCsv(
      keyed(files.readCsv(reports), (row) => row.tail)
        .compose(files.externalJoin(keyed(files.readCsv(visits), (row) => row.tail)))
        .biMap((_, [report, visit]) => Object.assign(report, visit)),
    ),
  split: () =>
    files.writePartitioned(
      output,
      files.readCsv(reports),
      (row) => `${files.safeFileName(row['Origin State'])}.csv`,
      files.writeCsv,
    ),
  lines: () => files.writeLines(output, files.readLines(reports).compose(files.externalSort())),
};

// The plainest query for each job. Unless it must sort, it keeps no order, as ours do.
const table = (path) => `read_csv('${path}', all_varchar = true)`;
const copy = (query, options = '') => `COPY (${query}) TO '${output}' (FORMAT csv${options})`;
const joined = `FROM ${table(reports)} AS reports JOIN ${table(visits)} AS visits USING (tail)`;
const queries = {
  sort: copy(`FROM ${table(reports)} ORDER BY tail`),
  distinct: copy(`SELECT DISTINCT ON (tail) * FROM ${table(reports)}`),
  reduce: copy(`SELECT tail, sum("${COST}"::BIGINT) AS cost FROM ${table(reports)} GROUP BY tail`),
  group: copy(`FROM ${table(reports)} ORDER BY "Airport Name"`),
  join: copy(joined),
  sortedJoin: copy(`${joined} ORDER BY tail`),
  split: copy(`FROM ${table(reports)}`, ', PARTITION_BY "Origin State", WRITE_PARTITION_COLUMNS'),
};

async function duckDb() {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(':memory:', { memory_limit: '256MB', temp_directory: `${output}.tmp` });
  const connection = await instance.connect();
  return () => connection.run(queries[job]);
}

const run = contender === 'duckdb' ? await duckDb() : () => millrace[job]().toPromise();
let longestPause = 0;
let lastTick = performance.now();
setInterval(() => {
  longestPause = Math.max(longestPause, performance.now() - lastTick);
  lastTick = performance.now();
}, 5).unref();
const [start, before] = [performance.now(), process.cpuUsage()];
await run();
const seconds = (performance.now() - start) / 1000;
const { user, system } = process.cpuUsage(before);
console.log(
  JSON.stringify({ seconds, cpu: (user + system) / 1e6, peak: process.resourceUsage().maxRSS / 1024, longestPause }),
);
