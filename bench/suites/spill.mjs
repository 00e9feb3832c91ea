import { execFile } from 'node:child_process';
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Flowable } from 'millrace';
import { readLines } from 'millrace/node';
import { within } from '../harness/targets.mjs';
import { writeTables } from './spill/data.mjs';

export const title = 'Larger than memory';

/** 66 MB of CSV, which is twice what stays in memory by default. */
const ROWS = 500_000;
const JOBS = {
  sort: 'externalSortBy',
  distinct: 'externalDistinct',
  reduce: 'externalReduceByKey',
  group: 'externalGroupBy',
  join: 'externalJoin',
  split: 'writePartitioned',
};
const exec = promisify(execFile);
const outputOf = (contender, job, folder) => join(folder, `${contender}-${job}`);

async function measure(contender, job, folder) {
  const script = fileURLToPath(new URL('spill/jobs.mjs', import.meta.url));
  const { stdout } = await exec(process.execPath, [script, contender, job, folder, outputOf(contender, job, folder)]);
  return JSON.parse(stdout);
}

async function linesIn(path) {
  if ((await stat(path)).isFile()) return readLines(path).count().toPromise();
  const counts = await Promise.all((await readdir(path)).map((name) => linesIn(join(path, name))));
  return counts.reduce((sum, count) => sum + count, 0);
}

function verdict(times, peer, ours, seconds) {
  const { met, text } = within(times, peer)({ millrace: ours.seconds, [peer]: seconds });
  const pause = `the event loop's longest pause ${ours.longestPause.toFixed(0)} ms (target 50)`;
  return { met: met && ours.longestPause <= 50, text: `${ours.seconds.toFixed(1)} s, ${text}; ${pause}` };
}

const besideDuckDb = (job) => ({
  name: `${JOBS[job]}, CSV to CSV`,
  async run(folder) {
    await writeTables(folder, ROWS);
    const [ours, theirs] = [await measure('millrace', job, folder), await measure('duckdb', job, folder)];
    const counts = await Promise.all(['millrace', 'duckdb'].map((who) => linesIn(outputOf(who, job, folder))));
    if (counts[0] !== counts[1]) throw new Error(`${job}: millrace wrote ${counts[0]} lines, and DuckDB ${counts[1]}.`);
    const { met, text } = verdict(2, 'DuckDB', ours, theirs.seconds);
    if (job !== 'join') return { met, text };
    const sorted = await measure('duckdb', 'sortedJoin', folder);
    return { met, text: `${text}; ${(ours.seconds / sorted.seconds).toFixed(2)}× when DuckDB also sorts by key` };
  },
});

async function besideSort(folder) {
  await writeTables(folder, 2 * ROWS);
  const ours = await measure('millrace', 'lines', folder);
  const theirs = outputOf('sort', 'lines', folder);
  const start = performance.now();
  await exec('sort', ['-s', '-S', '64M', '-o', theirs, join(folder, 'reports.csv')], {
    env: { ...process.env, LC_ALL: 'C' },
  });
  const seconds = (performance.now() - start) / 1000;
  await exec('cmp', [outputOf('millrace', 'lines', folder), theirs]);
  return verdict(1.5, 'sort', ours, seconds);
}

/** Two jobs run at a time, which changes their speed and not their memory. */
async function peaksAt(rows, folder) {
  await writeTables(folder, rows);
  async function peakOf(job) {
    const { peak } = await measure('millrace', job, folder);
    await rm(outputOf('millrace', job, folder), { recursive: true });
    return Math.round(peak);
  }
  return Flowable.from(Object.keys(JOBS)).mapAsync(peakOf, { concurrency: 2 }).toList().toPromise();
}

async function flatMemory(folder) {
  const [small, large] = [await peaksAt(ROWS, folder), await peaksAt(10 * ROWS, folder)];
  const peaks = Object.values(JOBS).map((name, at) => `${name} ${small[at]} and ${large[at]}`);
  return {
    met: small.every((peak, at) => Math.max(peak, large[at]) < 300 && large[at] <= 1.15 * peak),
    text: `peaks in MB, with default flags: ${peaks.join(', ')} (target: under 300, and within 15%)`,
  };
}

export const checks = [
  ...Object.keys(JOBS).map(besideDuckDb),
  { name: 'externalSort of a million lines', run: besideSort },
  { name: 'memory at 66 MB of CSV and at ten times that', run: flatMemory },
];
