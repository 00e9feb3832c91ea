// Map-reduce on every core: node docs/examples/workers/map-reduce.mjs
import { Flowable } from 'millrace';
import { mapInWorkers } from 'millrace/node';

const length = 10_000;
const tally = await Flowable.range(0, 100)
  .map((n) => ({ from: n * length, length }))
  .compose(mapInWorkers(new URL('tally-primes.mjs', import.meta.url), { ordered: false }))
  .reduce((total, part) => total.map((count, digit) => count + part[digit]), Array(10).fill(0))
  .toPromise();

for (const digit of [1, 3, 7, 9]) console.log(`${tally[digit]} primes below a million end in ${digit}`);
