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
];
