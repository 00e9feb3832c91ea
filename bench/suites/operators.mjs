import { inLibraries } from '../harness/libraries.mjs';
import { aheadOfAll, faster, within } from '../harness/targets.mjs';

export const title = 'Operators';

const MILLION = 1_000_000;
const upTo = (length) => Array.from({ length }, (_, n) => n);
const [million, half, some, tenThousand, thousand, ten] = [MILLION, MILLION / 2, 100_000, 10_000, 1000, 10].map(upTo);
const add = (total, n) => total + n;

const PUSHERS = ['millrace', 'RxJS', 'most', 'Effect'];
const ALL = [...PUSHERS, 'Node streams', 'generators'];
const PLAIN = 'millrace, no code generation';

const three = ($) =>
  $.map(
    $.filter($.from(million), (n) => n % 2 === 0),
    (n) => n + 1,
  );

function threeByHand() {
  let total = 0;
  for (let at = 0; at < million.length; at++) if (million[at] % 2 === 0) total += million[at] + 1;
  return total;
}

function tenStages($) {
  let seen = 0;
  let stream = $.from(million);
  stream = $.filter(stream, (n) => n % 3 !== 0);
  stream = $.map(stream, (n) => n * 2);
  stream = $.skip(stream, 10);
  stream = $.tap(stream, (n) => void (seen ^= n));
  stream = $.map(stream, (n) => n + 7);
  stream = $.scan(stream, (state, n) => (state + n) & 0xffff, 0);
  stream = $.filter(stream, (n) => n > 8000);
  stream = $.takeWhile(stream, (n) => n < MILLION);
  stream = $.map(stream, (n) => n >> 1);
  return $.take(stream, MILLION);
}

function tenStagesByHand() {
  let [total, skipped, state, taken] = [0, 0, 0, 0];
  tenStagesByHand.seen = 0;
  for (let at = 0; at < million.length && taken < MILLION; at++) {
    if (million[at] % 3 === 0) continue;
    const doubled = million[at] * 2;
    if (skipped++ < 10) continue;
    tenStagesByHand.seen ^= doubled;
    state = (state + doubled + 7) & 0xffff;
    if (state <= 8000) continue;
    if (state >= MILLION) break;
    total += state >> 1;
    taken++;
  }
  return total;
}

/** Sums a stream in a Subscriber that requests `batch` items at a time. */
function sumInBatches(stream, batch) {
  const subscriber = {
    total: 0,
    received: 0,
    onSubscribe(subscription) {
      this.subscription = subscription;
      subscription.request(batch);
    },
    onNext(n) {
      this.total += n;
      if (++this.received !== batch) return;
      this.received = 0;
      this.subscription.request(batch);
    },
    onError: (error) => Promise.reject(error),
    onComplete() {},
  };
  stream.subscribe(subscriber);
  return subscriber.total;
}

function synchronous(name, build, byHand, libraries, timesTheLoop = 3) {
  const [BATCHED, UNBOUNDED] = ['millrace, Subscriber asking 128', 'millrace, Subscriber asking all'];
  return {
    name,
    items: MILLION,
    contenders: {
      loop: () => byHand,
      ...inLibraries([...libraries, PLAIN], ($) => $.reduce(build($), add, 0)),
      ...inLibraries([UNBOUNDED], ($) => sumInBatches(build($), Infinity)),
      ...inLibraries([BATCHED], ($) => sumInBatches(build($), 128)),
    },
    flags: { [PLAIN]: ['--disallow-code-generation-from-strings'] },
    targets: [
      faster(10, 'RxJS'),
      faster(3, 'most'),
      within(timesTheLoop, 'loop'),
      within(1.5, UNBOUNDED, BATCHED),
      faster(2, 'RxJS', PLAIN),
    ],
  };
}

/** A case that sums the stream that `build` makes in each library. */
function summing(name, items, libraries, build, byHand, targets = [faster(2, 'RxJS'), aheadOfAll]) {
  const contenders = { loop: () => byHand, ...inLibraries(libraries, ($) => $.reduce(build($), add, 0)) };
  return { name, items, contenders, targets };
}

function sumByHand(array, valueOf = (n) => n) {
  let total = 0;
  for (let at = 0; at < array.length; at++) total += valueOf(array[at]);
  return total;
}

function nestedByHand() {
  let total = 0;
  for (let row = 0; row < thousand.length; row++) for (let at = 0; at < thousand.length; at++) total += thousand[at];
  return total;
}

function repeatedly(times, work) {
  let total = 0;
  for (let n = 0; n < times; n++) total += work(n);
  return total;
}

async function sumAwaiting(items) {
  let total = 0;
  for await (const n of items) total += n;
  return total;
}

const nested = (name, libraries, times) =>
  summing(
    `${name}, 1,000 × 1,000`,
    MILLION,
    libraries,
    ($) => $[name]($.from(thousand), () => $.from(thousand)),
    nestedByHand,
    [faster(times, 'RxJS'), aheadOfAll],
  );

const plusOneLater = (n) => Promise.resolve(n + 1);

export const cases = [
  synchronous('filter, map, reduce', three, threeByHand, ALL, 2),
  synchronous('ten mixed stages', tenStages, tenStagesByHand, [...PUSHERS, 'generators']),
  nested('flatMap', ALL, 3),
  nested('concatMap', ALL, 3),
  nested('switchMap', ['millrace', 'RxJS'], 2),
  summing(
    'flatMap to one item each',
    some.length,
    ALL,
    ($) => $.flatMap($.from(some), (n) => $.just(n + 1)),
    () => sumByHand(some, (n) => n + 1),
    [faster(5, 'RxJS')],
  ),
  summing(
    'merge',
    MILLION,
    PUSHERS,
    ($) => $.merge($.from(half), $.from(half)),
    () => sumByHand(half) + sumByHand(half),
  ),
  summing(
    'zip of two arrays',
    10_000,
    [...PUSHERS, 'generators'],
    ($) => $.zip($.from(tenThousand), $.from(tenThousand), (a, b) => a + b),
    () => sumByHand(tenThousand, (n) => n + tenThousand[n]),
  ),
  summing(
    'zip of two mapped streams',
    10_000,
    [...PUSHERS, 'generators'],
    ($) =>
      $.zip(
        $.map($.from(tenThousand), (n) => n + 1),
        $.map($.from(tenThousand), (n) => n * 2),
        (a, b) => a + b,
      ),
    () => sumByHand(tenThousand, (n) => n + 1 + tenThousand[n] * 2),
  ),
  summing(
    'combineLatest',
    MILLION,
    PUSHERS,
    ($) => $.combineLatest($.from([5]), $.from(million), (a, b) => a + b),
    () => sumByHand(million, (n) => 5 + n),
  ),
  summing(
    'buffer of 100',
    MILLION,
    ['millrace', 'RxJS', 'Effect', 'generators'],
    ($) => $.map($.buffer($.from(million), 100), (batch) => batch[99]),
    () => repeatedly(MILLION / 100, (n) => million.slice(n * 100, n * 100 + 100)[99]),
  ),
  summing(
    'groupBy, 100 groups',
    MILLION,
    ['millrace', 'RxJS', 'Effect'],
    ($) => $.countGroups($.from(million), (n) => n % 100),
    () => {
      const counts = new Map();
      for (const n of million) counts.set(n % 100, (counts.get(n % 100) ?? 0) + 1);
      return sumByHand([...counts.values()]);
    },
  ),
  {
    name: 'share to 10 subscribers',
    items: some.length,
    contenders: {
      loop: () => () => ten.map(() => sumByHand(some)),
      ...inLibraries(['millrace', 'RxJS', 'most'], ($) =>
        $.shareTo(
          $.from(some),
          ten.map(() => (shared) => $.reduce(shared, add, 0)),
        ),
      ),
    },
    targets: [faster(2, 'RxJS'), aheadOfAll],
  },
  {
    name: 'mapAsync, concurrency 16',
    items: some.length,
    contenders: {
      loop: () => async () => {
        let total = 0;
        for (const n of some) total += await plusOneLater(n);
        return total;
      },
      ...inLibraries(['millrace', 'RxJS', 'Effect', 'Node streams'], ($) =>
        $.reduce($.mapAsync($.from(some), plusOneLater, 16), add, 0),
      ),
      'p-map': async () => {
        const { pMapIterable } = await import('p-map');
        return () => sumAwaiting(pMapIterable(some, plusOneLater, { concurrency: 16 }));
      },
    },
    targets: [faster(3, 'p-map')],
  },
  {
    name: 'for await',
    items: some.length,
    contenders: inLibraries(['millrace', 'Node streams', 'generators'], ($) => sumAwaiting($.from(some))),
    targets: [faster(1.3, 'generators')],
  },
  {
    name: 'build and run three stages on 10 items',
    items: 10_000,
    contenders: inLibraries(['millrace', 'RxJS', 'Effect'], ($) =>
      repeatedly(10_000, (offset) =>
        $.reduceNow(
          $.map(
            $.filter($.from(ten), (n) => n % 2 === 0),
            (n) => n + offset,
          ),
          add,
          0,
        ),
      ),
    ),
    targets: [faster(1.5, 'RxJS')],
  },
  {
    name: 'build and run a three-step Single',
    items: 10_000,
    contenders: inLibraries(['millrace', 'RxJS'], ($) =>
      repeatedly(10_000, (n) =>
        $.threeSteps(
          n,
          (a) => a + 1,
          (b) => b * 2,
          (c) => c - 1,
        ),
      ),
    ),
    targets: [faster(1.5, 'RxJS')],
  },
];
