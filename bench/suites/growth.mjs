import { execFileSync } from 'node:child_process';
import { Flowable } from 'millrace';
import * as Rx from 'rxjs';
import { within } from '../harness/targets.mjs';

export const title = 'Growth';

const count = (stream) => stream.count().toPromise();

/**
 * Times `work(10 * size)` against ten runs of `work(size)`. Each run handles `size * itemsEach` items.
 * The same `inRxJS` shows how much of a rise is the machine's.
 */
function tenfold(name, size, work, { itemsEach = 1, inRxJS } = {}) {
  const label = (library, n) => `${library}, ${n.toLocaleString('en-US')}`;
  const repeat = (job, times, n) => () => async () => {
    let total = 0;
    for (let run = 0; run < times; run++) total += await job(n);
    return total;
  };
  const atBothSizes = (library, job) => ({
    [label(library, size)]: repeat(job, 10, size),
    [label(library, 10 * size)]: repeat(job, 1, 10 * size),
  });
  return {
    name,
    items: 10 * size * itemsEach,
    contenders: { ...atBothSizes('millrace', work), ...(inRxJS && atBothSizes('RxJS', inRxJS)) },
    targets: [within(1.5, label('millrace', size), label('millrace', 10 * size))],
  };
}

async function shareTo(subscribers) {
  const shared = Flowable.range(0, 1000).publish().refCount(subscribers);
  const counts = await Promise.all(Array.from({ length: subscribers }, () => count(shared)));
  return counts.reduce((total, n) => total + n);
}

const upTo = (length) => Array.from({ length }, (_, n) => n);
const chainOf = (method) => (n) => count(upTo(n).reduce((chain, m) => chain[method]([m]), Flowable.empty()));

function failingReleases(n) {
  const holding = Flowable.using(Object, Flowable.never, () => Promise.reject(new Error('release')));
  const all = Flowable.merge([...Array(n).fill(holding), Flowable.timer(0)]).take(1);
  return count(all).catch(({ errors }) => errors.length);
}

const hotKey = (options) => (n) =>
  Flowable.range(0, 20 * n)
    .groupBy((m) => (m < n ? m : 0), options)
    .flatMap((group) => group.count())
    .sum()
    .toPromise();

const waitingGroups = (n) =>
  count(
    Flowable.range(0, 3 * n)
      .groupBy((m) => m, { maxGroups: 1, prefetch: n })
      .concatMap((group) => Flowable.from(Promise.resolve()).concatMap(() => group)),
  );

export const cases = [
  tenfold('items', 1_000_000, (n) =>
    count(
      Flowable.range(0, n)
        .filter((m) => m >= 0)
        .map((m) => m + 1),
    ),
  ),
  tenfold('inner streams, 128 at a time', 10_000, (n) =>
    count(Flowable.range(0, n).flatMap((m) => Promise.resolve(m))),
  ),
  tenfold(
    'inner streams, all open at once',
    1000,
    (n) => count(Flowable.range(0, n).flatMap((m) => Promise.resolve(m), { concurrency: n })),
    {
      inRxJS: (n) =>
        Rx.lastValueFrom(
          Rx.range(0, n).pipe(
            Rx.mergeMap((m) => Promise.resolve(m)),
            Rx.count(),
          ),
        ),
    },
  ),
  tenfold(
    'open groups',
    1000,
    (n) =>
      Flowable.range(0, n * 100)
        .groupBy((m) => m % n)
        .flatMap((group) => group.count())
        .sum()
        .toPromise(),
    {
      itemsEach: 100,
      inRxJS: (n) =>
        Rx.lastValueFrom(
          Rx.range(0, n * 100).pipe(
            Rx.groupBy((m) => m % n),
            Rx.mergeMap((group) => group.pipe(Rx.count())),
            Rx.reduce((total, count) => total + count),
          ),
        ),
    },
  ),
  tenfold('subscribers', 100, shareTo, { itemsEach: 1000 }),
  tenfold('zip of timers', 1000, (n) =>
    Flowable.zip(upTo(n).map(() => Flowable.timer(0)))
      .sum((row) => row.length)
      .toPromise(),
  ),
  tenfold('a chain of concatWith', 300, chainOf('concatWith')),
  tenfold('a chain of mergeWith', 300, chainOf('mergeWith')),
  tenfold('inner streams that time out', 500, (n) =>
    count(Flowable.range(0, n).flatMap(() => Flowable.never().timeout(0).onErrorReturnItem(0), { concurrency: n })),
  ),
  tenfold('releases that fail', 2000, failingReleases),
  tenfold('one hot key beside open groups, with maxGroups', 5000, hotKey({ maxGroups: 1e6 }), { itemsEach: 20 }),
  tenfold('one hot key beside open groups, with maxIdle', 5000, hotKey({ maxIdle: 1e6 }), { itemsEach: 20 }),
  tenfold('groups that wait in the read-ahead', 3000, waitingGroups, { itemsEach: 3 }),
];

function passOver(n, look, split) {
  const items = Flowable.range(1, 4 * n).doOnNext((m) => m === 4 * n && look());
  return count(
    split(items)
      .filter(() => false)
      .doOnDiscard(() => {}),
  );
}

const shutdown = new Promise(() => {});

/** Jobs that go on for `n` rounds, and call `look` at the last, while they are still running. */
export const LONG_JOBS = {
  async 'runs that share one promise in takeUntil'(n, look) {
    for (let run = 0; run < n; run++) await count(Flowable.just(upTo(100)).takeUntil(shutdown));
    look();
  },
  'windows that are passed over, with doOnDiscard': (n, look) => passOver(n, look, (items) => items.window(4)),
  'groups that are passed over, with doOnDiscard': (n, look) =>
    passOver(n, look, (items) => items.groupBy((m) => m >> 2, { maxGroups: 2 })),
};

const staysFlat = (name) => ({
  name: `the heap under ${name}`,
  run() {
    const script = `const { LONG_JOBS } = await import(${JSON.stringify(import.meta.url)});
      const look = () => process.stdout.write(\`\${(gc(), process.memoryUsage().heapUsed)} \`);
      for (const n of [20_000, 200_000]) await LONG_JOBS[${JSON.stringify(name)}](n, look);`;
    const output = execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]);
    const [few, many] = `${output}`.split(' ').map((bytes) => bytes / 2 ** 20);
    const text = `${few.toFixed(1)} MB after 20,000, ${many.toFixed(1)} MB after 200,000 (target within 1 MB)`;
    return { met: many - few < 1, text };
  },
});

const firstTimerBehind = (runs) => ({
  name: `a timer behind ${runs} busy runs that start together`,
  async run() {
    const stop = new AbortController();
    const start = performance.now();
    const fired = new Promise((resolve) => setTimeout(() => resolve(performance.now() - start)));
    const busy = Flowable.range(0).map((n) => n + 1);
    const all = Promise.allSettled(upTo(runs).map(() => busy.count().toPromise({ signal: stop.signal })));
    const ms = await fired;
    stop.abort();
    await all;
    return { met: ms < 50, text: `it waited ${ms.toFixed(0)} ms (target under 50 ms)` };
  },
});

export const checks = [...Object.keys(LONG_JOBS).map(staysFlat), firstTimerBehind(100)];
