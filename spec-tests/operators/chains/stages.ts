import { Flowable, Maybe, Schedulers, Single } from 'millrace';
import { add, ascending, changes, chunks, isOdd, nothing, orElse, placeOf, runningTotals } from '../models.js';
import { same, sum } from '../models.js';

// A stage is `[apply, model]`. `apply(stream, k, world)` adds it to a stream of numbers, with `k` from 1 to 4.
// `model(outcome, k)` gives every outcome that may then follow from `{ items, failed }`.

const completed = (items) => ({ items, failed: false });
const failedAfter = (items) => ({ items, failed: true });
const failedWithin = (items) => [[], ...items.map((_, at) => items.slice(0, at + 1))].map(failedAfter);

/** An error comes behind all of the output, or behind `beforeError`. */
const orderly =
  (output = same, beforeError = output) =>
  ({ items, failed }, k) => [failed ? failedAfter(beforeError(items, k)) : completed(output(items, k))];

/** An error may overtake any part of the output. */
const racing =
  (output = same) =>
  ({ items, failed }, k) =>
    failed ? failedWithin(output(items, k)) : [completed(output(items, k))];

/** Leaves after `length(items)` items, if there are that many. */
const leaving = (length) => (outcome, k) =>
  length(outcome.items, k) <= outcome.items.length
    ? [completed(outcome.items.slice(0, length(outcome.items, k)))]
    : [outcome];

const recovering =
  (...more) =>
  ({ items, failed }) => [completed(failed ? [...items, ...more] : items)];

const failingAt = (outcome, k) => [outcome.items.length > k ? failedAfter(outcome.items.slice(0, k)) : outcome];

const folding = (output) => orderly(output, nothing);
const copies = (n) => Array(n % 3).fill(n);
const copied = (items) => items.flatMap(copies);
const sums = (items, size, skip) => chunks(items, size, skip).map(sum);
const sorted = (items) => items.toSorted(ascending);
const rethrow = (error) => {
  throw error;
};
const twice = (outcome) => [outcome.failed ? outcome : completed([...outcome.items, ...outcome.items])];

// prettier-ignore
export const MODELLED = {
  map: [(s) => s.map(add), orderly((items) => items.map(add))],
  filter: [(s) => s.filter(isOdd), orderly((items) => items.filter(isOdd))],
  scan: [(s) => s.scan(add), orderly(runningTotals)],
  scanFromSeed: [(s, k) => s.scan(add, k), orderly((items, k) => runningTotals([k, ...items]))],
  distinctUntilChanged: [(s) => s.distinctUntilChanged(), orderly(changes)],
  take: [(s, k) => s.take(2 * k), leaving((_, k) => 2 * k)],
  takeUntil: [(s) => s.takeUntil((n) => n === 5), leaving((items) => placeOf(items, (n) => n === 5) + 1)],
  takeLast: [(s, k) => s.takeLast(k), folding((items, k) => items.slice(-k))],
  skip: [(s, k) => s.skip(k), orderly((items, k) => items.slice(k))],
  skipLast: [(s, k) => s.skipLast(k), orderly((items, k) => items.slice(0, -k))],
  throwInMap: [(s, k, w) => s.map((n, at) => (at === k ? w.raise() : n)), failingAt],
  throwInConcatMap: [(s, k, w) => s.concatMap((n, at) => (at === k ? w.raise() : w.slow([n]))), failingAt],
  failingInner: [(s, k, w) => s.concatMap((n, at) => (at === k ? w.slow([], true) : [n])), failingAt],
  rejectInMapAsync: [(s, k, w) => s.mapAsync(async (n, { index }) => (index === k ? w.raise() : n), { concurrency: k }),
    failingAt],
  mapAsync: [(s, k) => s.mapAsync(async (n) => n, { concurrency: k }), orderly()],
  concatMap: [(s, k) => s.concatMap(copies, { prefetch: k }), orderly(copied)],
  concatMapSlow: [(s, _, w) => s.concatMap((n) => w.slow(copies(n))), orderly(copied)],
  concatMapEager: [(s, k, w) => s.concatMapEager((n) => w.slow(copies(n)), { concurrency: k, prefetch: 1 }),
    racing(copied)],
  concatMapEagerDelayError: [(s, k, w) => s.concatMapEager((n) => w.slow(copies(n)),
    { concurrency: k, delayError: true }), orderly(copied)],
  flatMap: [(s, k) => s.flatMap(copies, { concurrency: k }), racing(copied)],
  flatMapInTurn: [(s, k, w) => s.flatMap((n) => w.slow(copies(n)), { concurrency: 1, prefetch: k, delayError: true }),
    orderly(copied)],
  flatMapSorted: [(s, k, w) => s.flatMap((n) => w.slow(copies(n)), { concurrency: k, prefetch: 1 }).sorted(),
    folding((items) => sorted(copied(items)))],
  concatWith: [(s, k, w) => s.concatWith(w.slow([k])), orderly((items, k) => [...items, k], same)],
  startWith: [(s, k, w) => s.startWith(w.slow([k])), orderly((items, k) => [k, ...items])],
  defaultIfEmpty: [(s, k) => s.defaultIfEmpty(k), orderly((items, k) => orElse(k)(items), same)],
  zipWith: [(s, k) => s.zipWith(Flowable.range(0), add, { prefetch: k }), racing((items) => items.map(add))],
  zipDelayError: [(s, k) => Flowable.zip([Flowable.interval(1), s], add, { prefetch: k, delayError: true }),
    orderly((items) => items.map(add))],
  combineLatest: [(s, k) => Flowable.combineLatest([[0], s], add, { prefetch: k }), racing()],
  withLatestFrom: [(s) => s.withLatestFrom([0], add), orderly()],
  ambWith: [(s, _, w) => w.silent().ambWith(s), orderly()],
  takeUntilNever: [(s, _, w) => s.takeUntil(w.silent()), orderly()],
  switchOnNext: [(s, _, w) => Flowable.switchOnNext([w.silent(), s]), orderly()],
  join: [(s, _, w) => Flowable.just(0).join(s, w.silent, nothing, add), orderly()],
  groupJoin: [(s, _, w) => Flowable.just(0).groupJoin(s, w.silent, nothing, (_n, group) => group).concatMap(same),
    orderly()],
  buffer: [(s, k) => s.buffer(k).map(sum),
    orderly((items, k) => sums(items, k), (items, k) => sums(items, k).slice(0, items.length / k))],
  bufferWithSkip: [(s, k) => s.buffer(3, { skip: k }).map(sum), racing((items, k) => sums(items, 3, k))],
  bufferTime: [(s, k) => s.bufferTime(k, { maxSize: 3 }).concatMap(same), racing()],
  bufferWhen: [(s, k) => s.bufferWhen(Flowable.interval(k)).concatMap(same), racing()],
  window: [(s, k) => s.window(k * k * k * 3).concatMap(same), orderly()],
  windowSlow: [(s, k) => s.window(k * k * k * 3).concatMap((window) => window.delaySubscription(2), { prefetch: k }),
    orderly()],
  windowQueued: [(s, k, w) => s.window(k * k * k * 3).observeOn(w.clock).concatMap(same), orderly()],
  windowWithSkip: [(s, k) => s.window(3, { skip: k }).concatMap((window) => window.sum()),
    racing((items, k) => sums(items, 3, k))],
  windowTime: [(s, k) => s.windowTime(k).concatMap((window) => window.delay(1)), orderly()],
  windowWhen: [(s, k) => s.windowWhen(Flowable.interval(k)).flatMap(same, { concurrency: 1, delayError: true }),
    orderly()],
  groupBy: [(s, k) => s.groupBy((n) => n % 5, { prefetch: k }).flatMap((group) => group.delay(1)).sorted(),
    folding(sorted)],
  groupByEvicting: [(s, k, w) => s.groupBy((n) => n % 5,
    { maxGroups: k, maxIdle: 3 }).flatMap((group) => group.subscribeOn(w.clock)).sorted(), folding(sorted)],
  delay: [(s, k) => s.delay(k), orderly()],
  delayEach: [(s, k) => s.delay(() => Flowable.timer(k)), orderly()],
  delaySubscription: [(s, k) => s.delaySubscription(k), orderly()],
  rateLimit: [(s, k) => s.rateLimit(k, 2), orderly()],
  timeout: [(s) => s.timeout(1e9), orderly()],
  observeOn: [(s, k, w) => s.observeOn(w.clock, { prefetch: k }), orderly()],
  observeOnTrampoline: [(s, k) => s.observeOn(Schedulers.trampoline, { prefetch: k }), orderly()],
  subscribeOn: [(s, _, w) => s.subscribeOn(w.clock), orderly()],
  unsubscribeOn: [(s, _, w) => s.unsubscribeOn(w.clock), orderly()],
  rebatchRequests: [(s, k) => s.rebatchRequests(k), orderly()],
  onBackpressureBuffer: [(s) => s.onBackpressureBuffer({ capacity: Infinity }), orderly()],
  onErrorReturn: [(s, _, w) => s.onErrorReturn((error) => (w.handle(error), 7)), recovering(7)],
  onErrorResumeNext: [(s, _, w) => s.onErrorResumeNext((error) => (w.handle(error), w.slow([7, 8]))), recovering(7, 8)],
  repeat: [(s) => s.repeat(2), twice],
  sum: [(s) => s.sum().toFlowable(), folding((items) => [sum(items)])],
  single: [(s, _, w) => s.toList().flatMap((list) => Single.from(w.slow([list]))).flattenAsFlowable(same),
    folding(same)],
  maybe: [(s, k) => Maybe.zip([s.lastElement().delay(k), Maybe.timer(2)], add).toFlowable(),
    folding((items) => items.slice(-1))],
  completable: [(s, k, w) => s.ignoreElements().andThen(w.slow([k])), folding((_, k) => [k])],
  using: [(s, _, w) => Flowable.using(async () => w.acquire(), () => s, async (release) => release()), orderly()],
  share: [(s, k) => s.share({ prefetch: k }), orderly()],
  publish: [(s, k) => s.publish((all) => all.zipWith(all.delay(1), same, { delayError: true }), { prefetch: k }),
    orderly()],
  replay: [(s, k) => s.replay(same, { size: k }), orderly()],
  pairs: [(s) => s.indexed().map1(add).filter2(isOdd).firsts(),
    orderly((items) => items.map(add).filter((_, at) => isOdd(at)))],
  lift: [(s) => s.lift(same), orderly()],
  meter: [(s, k, w) => s.meter(w.poke, { every: k }), orderly()],
  watched: [(s, _, w) => w.track(s), orderly()],
  pokeOnNext: [(s, _, w) => s.doOnNext(w.poke), orderly()],
  pokeAfterNext: [(s, _, w) => s.doAfterNext(w.poke), orderly()],
  pokeOnRequest: [(s, _, w) => s.doOnRequest(w.poke), orderly()],
  pokeOnSubscribe: [(s, _, w) => s.doOnSubscribe(w.poke), orderly()],
  pokeOnEnd: [(s, _, w) => s.doOnTerminate(w.poke).doFinally(w.poke), orderly()],
};

/** Stages whose output depends on time or demand. They must still end, keep the rules and leave nothing behind. */
// prettier-ignore
export const UNMODELLED = {
  switchMap: [(s, k, w) => s.switchMap((n) => w.slow(copies(n), n === 7), { delayError: isOdd(k) })],
  switchMapArrays: [(s) => s.switchMap((n) => Flowable.concat([copies(n), [n, n]]))],
  exhaustMap: [(s, k, w) => s.exhaustMap((n) => w.slow(copies(n), n === 7), { delayError: isOdd(k) })],
  flatMapFailing: [(s, k, w) => s.flatMap((n) => w.slow(copies(n), n > 6), { concurrency: k, delayError: isOdd(k) })],
  eagerFailing: [(s, k, w) => s.concatMapEager((n) => w.slow(copies(n), n > 6), { delayError: isOdd(k) })],
  mapAsyncFailing: [(s, k, w) => s.mapAsync(async (n) => (n > 6 ? w.raise() : n),
    { concurrency: 3, ordered: k > 2, delayError: isOdd(k) })],
  mergeFailing: [(s, k, w) => Flowable.merge([s, w.slow([1, 2], true)], { delayError: isOdd(k) })],
  zipFailing: [(s, k, w) => s.zipWith(w.slow([1, 2, 3], true), add, { delayError: isOdd(k) })],
  combineFailing: [(s, k, w) => Flowable.combineLatest([s, w.slow([1, 2], k > 2)], add,
    { prefetch: 2, delayError: isOdd(k) })],
  sequenceEqual: [(s, k, w) => Flowable.sequenceEqual(s, w.slow([1, 2], k > 2)).map(Number).toFlowable()],
  ambRacing: [(s, k, w) => s.ambWith(w.slow([1], k > 2))],
  joinTimed: [(s, k, w) => s.join(w.slow([1, 2, 3], k > 3), () => Flowable.timer(k), () => Flowable.timer(2), add)],
  groupJoinTimed: [(s, k, w) => s.groupJoin(w.slow([1, 2, 3], k > 3), () => Flowable.timer(k), w.silent,
    (_n, group) => group).take(k).flatMap(same)],
  debounce: [(s, k, w) => s.debounce(k, { onDrop: w.poke })],
  sample: [(s, k, w) => s.sample(w.slow([1, 2, 3], k > 3), { emitLast: true, onDrop: w.poke })],
  throttleFirst: [(s, k, w) => s.throttleFirst(k, { onDrop: w.poke })],
  throttleLatest: [(s, k, w) => s.throttleLatest(k, { emitLast: true, onDrop: w.poke })],
  onBackpressureLatest: [(s, _, w) => s.onBackpressureLatest({ onDrop: w.poke })],
  onBackpressureReduce: [(s, _, w) => s.onBackpressureReduce((a, b) => (w.poke(), a + b))],
  takeFor: [(s, k) => s.takeFor(3 * k)],
  skipLastFor: [(s, k) => s.skipLastFor(k)],
  timeoutWithFallback: [(s, k, w) => s.timeout(k, { fallback: w.slow([7]) })],
  bufferToggle: [(s, k, w) => s.bufferToggle(w.slow([1, 2, 3], k > 3), () => Flowable.timer(k)).map(sum)],
  windowToggle: [(s, k) => s.windowToggle(Flowable.interval(2), () => Flowable.timer(k)).concatMap(same)],
  firstWindows: [(s, k) => s.window(3, { skip: k }).take(2).flatMap(same)],
  headsOfWindows: [(s, k) => s.windowTime(k).flatMap((window) => window.take(1))],
  firstGroups: [(s, k) => s.groupBy((n) => n % 3).take(k).flatMap(same)],
  someGroups: [(s, k) => s.groupBy((n) => n % 3,
    { prefetch: k }).filter(({ key }) => key > 0).flatMap((group) => group.take(2))],
  retry: [(s, k, w) => s.retry(2, { backoff: k - 1, when: (error) => isOdd(k) && (w.handle(error), true) })],
  retryWhen: [(s, k,
    w) => s.retryWhen((errors) => errors.map((error, at) => (at < 2 ? w.handle(error) : rethrow(error))).delay(k))],
};
