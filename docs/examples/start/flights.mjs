import { fork } from 'node:child_process';
import { once } from 'node:events';
import { glob, readJsonLines } from 'millrace/node';
import { sniffParquet } from 'millrace/parquet';
import { CREDIT, emptyFolder, layOutFlights } from './flights-data.mjs';
import { printTable, whole } from './terminal.mjs';

const JOB = new URL('flights-job.mjs', import.meta.url);
const [DAYS, HEAP] = [31, 48];

/** Runs the job in a process of its own, whose heap cannot hold the rows. */
export async function runJob(folder) {
  const execArgv = [`--max-old-space-size=${HEAP}`, '--max-semi-space-size=4'];
  const [code, signal] = await once(fork(JOB, { cwd: folder, execArgv }), 'exit');
  if (code !== 0) throw new Error(`The job has failed with ${signal ?? `code ${code}`}.`);
}

export async function flights() {
  const folder = await emptyFolder('start');
  console.log(`Laying out the U.S. flights of January 2001 as ${DAYS} gzipped CSV files.\n${CREDIT}\n`);
  await layOutFlights(folder, DAYS);
  console.log(`Checking, deduping, joining and splitting them, in a heap of ${HEAP} MB.`);
  console.log('The job is docs/examples/start/flights-job.mjs.\n');
  await runJob(folder);

  process.chdir(folder);
  const files = await glob('by-state/*.parquet')
    .concatMap((path) => sniffParquet(path).map(({ rows }) => ({ path, rows })))
    .sorted((a, b) => b.rows - a.rows)
    .toList()
    .toPromise();
  const written = files.reduce((sum, { rows }) => sum + rows, 0);
  const rejected = await readJsonLines('rejects.jsonl').count().toPromise();
  const largest = files.slice(0, 5).map(({ path, rows }) => [path, whole(rows)]);
  printTable(['Largest files', 'Flights'], largest);
  console.log(`${whole(written)} flights are in ${files.length} Parquet files, and ${rejected} in rejects.jsonl.`);
  console.log('To look at them: npm start -- example-output/start/by-state');
}
