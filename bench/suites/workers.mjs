import { Flowable } from 'millrace';
import { mapInWorkers } from 'millrace/node';
import { formatTime } from '../harness/report.mjs';
import { faster } from '../harness/targets.mjs';
import churn from './scaling/churn.mjs';

export const title = 'Worker threads';

const onTwoWorkers = mapInWorkers(new URL('scaling/churn.mjs', import.meta.url), { workers: 2 });
const onOneThread = (source) => source.map(churn);

const ITEMS = 3000;
const heavy = (operator) => () => () =>
  Flowable.range(600_000, ITEMS)
    .compose(operator)
    .reduce((total, n) => total + n, 0)
    .toPromise();

export const cases = [
  {
    name: 'CPU-heavy items on two workers, with their start',
    items: ITEMS,
    contenders: { 'one thread': heavy(onOneThread), millrace: heavy(onTwoWorkers) },
    targets: [faster(1.6, 'one thread')],
  },
];

/** Nanoseconds an item in the last two thirds of a run, when the threads have started and the code is compiled. */
async function steadyTime(operator, rounds) {
  const third = Math.ceil(3e7 / (rounds + 200));
  let start;
  await Flowable.range(0, 3 * third)
    .map((n) => rounds + (n & 1))
    .compose(operator)
    .forEach((_, index) => void (index === third && (start = performance.now())));
  return ((performance.now() - start) * 1e6) / (2 * third);
}

async function bestTime(operator, rounds) {
  let best = Infinity;
  for (let run = 0; run < 3; run++) best = Math.min(best, await steadyTime(operator, rounds));
  return best;
}

export const checks = [
  {
    name: 'The cost of an item below which two running workers do not pay (numbers in and out)',
    async run() {
      let below = 0;
      for (let rounds = 16; rounds <= 65_536; rounds *= 2) {
        const [alone, shared] = [await bestTime(onOneThread, rounds), await bestTime(onTwoWorkers, rounds)];
        if (shared < alone) return { text: `between ${formatTime(below)} and ${formatTime(alone)} ns`, met: true };
        below = alone;
      }
      return { text: `they did not pay at ${formatTime(below)} ns`, met: false };
    },
  },
];
