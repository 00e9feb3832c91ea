import { Flowable } from 'millrace';
import { within } from '../harness/targets.mjs';

export const title = 'Growth';

const count = (stream) => stream.count().toPromise();

/** Times `work(10 * size)` against ten runs of `work(size)`. Each run handles `size * itemsEach` items. */
function tenfold(name, size, work, itemsEach = 1) {
  const [small, large] = [size, 10 * size].map((n) => `millrace, ${n.toLocaleString('en-US')}`);
  const repeat = (times, n) => () => async () => {
    let total = 0;
    for (let run = 0; run < times; run++) total += await work(n);
    return total;
  };
  return {
    name,
    items: 10 * size * itemsEach,
    contenders: { [small]: repeat(10, size), [large]: repeat(1, 10 * size) },
    targets: [within(1.5, small, large)],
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
  tenfold('inner streams, all open at once', 1000, (n) =>
    count(Flowable.range(0, n).flatMap((m) => Promise.resolve(m), { concurrency: n })),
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
    100,
  ),
  tenfold('subscribers', 100, shareTo, 1000),
];
