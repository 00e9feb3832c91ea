// Data: the FAA Wildlife Strike Database (https://wildlife.faa.gov), a work of the U.S. government,
// as sampled in the vega-datasets package.
import { setTimeout as sleep } from 'node:timers/promises';
import { BiFlowable } from 'millrace';
import { readCsv } from 'millrace/node';
import { printTable, Progress, whole } from './terminal.mjs';

const REPORTS = new URL('../../../node_modules/vega-datasets/data/birdstrikes.csv', import.meta.url);
const [BATCH, CONCURRENCY, LATENCY] = [500, 4, 60];

/** Stands in for a database or a web service. */
async function store(batch) {
  await sleep(LATENCY);
  return batch;
}

const tally = ({ strikes, cost }, report) => ({ strikes: strikes + 1, cost: cost + Number(report['Cost Total $']) });

export async function wildlifeStrikes() {
  console.log('10,000 FAA wildlife-strike reports (from vega-datasets), read 100 times.');
  console.log(`Damaging ones go to a ${LATENCY} ms sink in batches of ${BATCH}, ${CONCURRENCY} batches at a time.`);
  const progress = new Progress('rows');

  const stored = readCsv(REPORTS)
    .repeat(100)
    .meter(progress.report, { every: 100 })
    .filter((report) => report['Effect Amount of damage'] !== 'None')
    .buffer(BATCH)
    .mapAsync(store, { concurrency: CONCURRENCY })
    .concatMap((batch) => batch);

  const costliest = await BiFlowable.generate(stored, (report) => report['Wildlife Species'])
    .flip()
    .reduceByKey(tally, { strikes: 0, cost: 0 })
    .toFlowable()
    .sorted(([, a], [, b]) => b.cost - a.cost)
    .take(10)
    .map(([species, { strikes, cost }]) => [species, whole(strikes), `$${whole(cost)}`])
    .toList()
    .toPromise();

  printTable(['Species', 'Damaging strikes', 'Cost'], costliest);
  console.log(progress.summary);
}
