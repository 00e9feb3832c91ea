// npm run crash    kills a job half way, runs it again, and checks that no row is lost or repeated
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Flowable } from 'millrace';
import { glob, readCsv } from 'millrace/node';
import { CREDIT, emptyFolder, layOutFlights } from './start/flights-data.mjs';
import { whole } from './start/terminal.mjs';

const JOB = new URL('crash/late-flights-job.mjs', import.meta.url);
const DAYS = 14;

/** How many rows the job has committed. Before its first commit, it has no checkpoint. */
const committed = async () => JSON.parse(await readFile('late.checkpoint', 'utf8').catch(() => '{}')).items ?? 0;

console.log(`Laying out ${DAYS} days of U.S. flights as gzipped CSV files.\n${CREDIT}`);
process.chdir(await emptyFolder('crash'));
await layOutFlights('.', DAYS);
const flights = readCsv(glob('flights/*.csv.gz'));
const total = await flights.count().toPromise();

console.log('\nRunning docs/examples/crash/late-flights-job.mjs.');
const first = fork(JOB);
const exit = once(first, 'exit');
while (first.exitCode === null && first.signalCode === null && (await committed()) < total / 2) await sleep(5);
first.kill('SIGKILL');
const [, signal] = await exit;
if (signal !== 'SIGKILL') throw new Error('The job ended before it could be killed.');
console.log(`Killed process ${first.pid} with SIGKILL, after ${whole(await committed())} of ${whole(total)} rows.`);
console.log(`late.csv.gz ${existsSync('late.csv.gz') ? 'exists' : 'does not exist yet'}.`);

console.log('\nRunning the same job again.');
const [code] = await once(fork(JOB), 'exit');
if (code !== 0) throw new Error('The second run has failed.');

const expected = flights.filter((flight) => Number(flight.delay) > 30).map((flight) => JSON.stringify(flight));
const written = readCsv('late.csv.gz').map((flight) => JSON.stringify(flight));
if (!(await Flowable.sequenceEqual(expected, written).toPromise())) throw new Error('The output is wrong.');
const late = whole(await written.count().toPromise());
console.log(`\nexample-output/crash/late.csv.gz has all ${late} late flights, each once and in order.`);
