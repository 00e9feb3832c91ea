import fc from 'fast-check';
import { BiFlowable, Flowable, Hooks, Schedulers, Single } from 'millrace';
import { operator, Queue } from 'millrace/kit';
import { afterEach, expect, it } from 'vitest';
import { slicing } from '../../src/run/slice.js';
import { MODELLED, UNMODELLED } from '../operators/chains/stages.js';
import { World } from '../operators/chains/world.js';
import { isOdd, noop, same } from '../operators/models.js';

// For a longer search: SEED=2 RUNS=50000 npx vitest run --project unit spec-tests/run/accounts
const SETTINGS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1500) };

/** A thing that must be closed. It counts as a number, so that the stages of the random chains take it. */
class Item {
  constructor(value) {
    this.value = value;
  }
  valueOf() {
    return this.value;
  }
}

/** The stages of the random chains that hand on the very items that they take. */
const KEEPING = `filter distinctUntilChanged take takeUntil takeLast skip skipLast throwInMap rejectInMapAsync mapAsync
  concatWith startWith defaultIfEmpty ambWith takeUntilNever switchOnNext bufferTime bufferWhen
  delay delayEach delaySubscription rateLimit timeout observeOn
  observeOnTrampoline subscribeOn unsubscribeOn rebatchRequests onBackpressureBuffer onErrorReturn repeat completable
  using share replay lift meter watched pokeOnNext pokeAfterNext pokeOnRequest pokeOnEnd mapAsyncFailing mergeFailing
  ambRacing debounce sample throttleFirst throttleLatest onBackpressureLatest takeFor skipLastFor timeoutWithFallback
  retry window windowSlow windowQueued windowTime windowWhen groupBy groupByEvicting headsOfWindows firstGroups
  someGroups`.split(/\s+/);

const later = (item) => Flowable.just(item).delay(1);

const holdingOne = (source) =>
  operator('holdingOne', source, (out, upstream) => {
    const held = new Queue();
    out.holds(() => held);
    return { next: (item) => (held.push(item), held.size > 1 ? out.push(held.shift()) : upstream.request(1)) };
  });

// prettier-ignore
const STAGES = {
  ...Object.fromEntries(KEEPING.map((name) => [name, (MODELLED[name] ?? UNMODELLED[name])[0]])),
  takeWhile: (s) => s.takeWhile((n) => n < 8),
  mapNotNull: (s) => s.mapNotNull((n) => (isOdd(n) ? n : null)),
  tryMap: (s, _, w) => s.tryMap((n) => (isOdd(n) ? n : w.raise()), noop),
  skipWhile: (s) => s.skipWhile(isOdd),
  skipUntil: (s, k) => s.skipUntil(Flowable.timer(k)),
  takeLastFor: (s, k) => s.takeLastFor(k),
  distinct: (s) => s.distinct(Number),
  flatMap: (s, k) => s.flatMap(later, { concurrency: k }),
  flatMapArrays: (s, k) => s.buffer(k).flatMap(same),
  concatMapArrays: (s, k) => s.buffer(k).concatMap(same),
  concatMap: (s) => s.concatMap(later),
  switchMapLater: (s) => s.switchMap((n) => Single.fromCallable(async () => n)),
  concatMapEager: (s, k) => s.concatMapEager(later, { concurrency: k }),
  switchMap: (s, k) => s.buffer(k).switchMap(same),
  exhaustMap: (s, k) => s.buffer(k).exhaustMap(same),
  gaps: (s, k) => s.buffer(1, { skip: k + 1 }).concatMap(same),
  windowGaps: (s, k) => s.window(1, { skip: k + 1 }).concatMap(same),
  someWindows: (s, k) => s.window(k).filter((_, at) => at % 2 === 1).flatMap(same),
  groupJoin: (s, k) => Flowable.just(0).delay(k).groupJoin(s, () => Flowable.timer(4), () => Flowable.timer(2),
    (_, group) => group).flatMap(same),
  zip: (s, k, w) => s.zipWith(w.slow([1, 2, 3]), same, { prefetch: k }),
  mergeSorted: (s) => Flowable.mergeSorted([s, [5]]),
  withLatestFrom: (s, _, w) => s.withLatestFrom(w.slow([1]), same),
  sorted: (s) => s.sorted(),
  sortedBy: (s) => s.sortedBy(Number),
  last: (s, k) => s.lastElement().delay(k).toFlowable(),
  max: (s) => s.maxBy(Number).toFlowable(),
  single: (s) => s.singleElement().toFlowable(),
  elementAt: (s, k) => s.elementAt(k).toFlowable(),
  toMap: (s) => s.toMap(Number).flatMapPublisher((entries) => [...entries.values()]),
  pairs: (s, k) => s.indexed().filter2(isOdd).takeLast(k).firsts(),
  pairsAsync: (s) => BiFlowable.attach(s, 0).mapAsync2(async () => 1).skip(1).firsts(),
  singles: (s) => s.concatMap((n) => Single.just(n).filter(isOdd)),
  microtasks: (s, k) => s.observeOn(Schedulers.microtask, { prefetch: k }),
  kit: (s) => s.compose(holdingOne),
};

const cases = fc.record({
  items: fc.array(fc.nat(9), { maxLength: 12 }),
  fails: fc.boolean(),
  slow: fc.boolean(),
  pauses: fc.boolean(),
  chain: fc.array(fc.tuple(fc.constantFrom(...Object.keys(STAGES)), fc.integer({ min: 1, max: 4 })), {
    minLength: 1,
    maxLength: 4,
  }),
  // Requests, as time passes. The stream is cancelled after the last.
  demand: fc.array(fc.constantFrom(0, 0, 1, 1, 2, 200), { maxLength: 20 }),
});

afterEach(() => {
  slicing.forced = false;
  Hooks.reset();
});

it('in random chains, each item that is made is delivered or discarded, once', { timeout: 0 }, async () => {
  const property = fc.asyncProperty(cases, async ({ items, fails, slow, pauses, chain, demand }) => {
    const world = new World();
    const times = new Map();
    const make = (n) => ((n = new Item(n)), times.set(n, 0), n);
    function account(item) {
      if (item instanceof Item) times.set(item, times.get(item) + 1);
      else if (Array.isArray(item) || item instanceof Map) item.forEach((part) => account(part));
    }
    async function pass(ms) {
      await new Promise(pauses ? setImmediate : process.nextTick);
      world.clock.advanceTimeBy(ms);
    }
    Hooks.setDefaultScheduler(world.clock);
    Hooks.setErrorHandler(noop);
    slicing.forced = pauses;

    const source = (slow ? world.slow(items, fails) : world.eager(items, fails)).map(make);
    const stream = chain.reduce((upstream, [name, k]) => STAGES[name](upstream, k, world), source).doOnDiscard(account);
    if (pauses) {
      const stop = new AbortController();
      stream.forEach(account, { signal: stop.signal }).catch(noop);
      for (const ms of demand) await pass(ms);
      stop.abort();
    } else {
      const subscriber = stream.test(0);
      for (const n of demand) await (n > 0 && subscriber.requestMore(n), pass(1));
      subscriber.cancel();
      subscriber.values.forEach(account);
    }
    for (let turn = 0; turn < 2 * chain.length + 1; turn++) await pass(0);
    expect([...times].filter(([, count]) => count !== 1).map(([item, count]) => `${+item}: ${count} times`)).toEqual(
      [],
    );
  });
  await fc.assert(property, SETTINGS);
});
