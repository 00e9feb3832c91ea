import { Flowable } from 'millrace';
import { tupleView } from 'millrace/tck';
import * as on from '../../operators/models.js';
import { add, ascending, double, isOdd, noop, nothing, same } from '../../operators/models.js';
import { AGES, all, asOperator, fold, lossy, operator } from '../entries.js';
import { commonOperators } from './common.js';
import { asNotifications, COMPLETE, joining, later, materializes, merging, never, raise, weighing } from './parts.js';
import { required, unlessEmpty } from './parts.js';

const is5 = (n) => n === 5;
const isNot5 = (n) => n !== 5;
const by3 = (n) => n % 3;
const value = (timed) => timed.value;

/** None to three copies of an operator's item, and one of a Publisher's, which needs every length. */
const copies = (n) => Array(n < 10 ? n % 4 : 1).fill(n);
const copied = (items) => items.flatMap(copies);
const copiesLater = (n) => later(copies(n));

const schemaOf = (validate) => ({ '~standard': { version: 1, validate } });
const lists = (windows) => windows.concatMap((window) => window.toList());
const allInOne = unlessEmpty(same);
const drains = { loses: false };
const prefetch = 4;
const concurrency = 3;

// prettier-ignore
const transforming = {
  map: operator((s) => s.map(double), (items) => items.map(double)),
  mapNotNull: operator((s) => s.mapNotNull((n) => (isOdd(n) ? n : null)), (items) => items.filter(isOdd)),
  tryMap: operator((s) => s.tryMap((n) => (isOdd(n) ? n : raise()), noop), (items) => items.filter(isOdd)),
  validate: all(
    operator((s) => s.validate(schemaOf((value) => ({ value })))),
    operator((s) => s.validate(schemaOf(async (n) => (isOdd(n) ? { value: n } : { issues: [] })), { rejects: same }),
      (items) => items.filter(isOdd), { ahead: 1 }),
  ),
  scan: all(
    operator((s) => s.scan(add), on.runningTotals),
    operator((s) => s.scan(add, 0), (items) => on.runningTotals([0, ...items])),
  ),
  scanWith: operator((s) => s.scanWith(() => 1, add), (items) => on.runningTotals([1, ...items])),
  materialize: operator((s) => s.materialize(), (items) => [...asNotifications(items), COMPLETE],
    { ...materializes, ahead: 1 }),
  dematerialize: operator((s) => s.materialize().dematerialize()),
  indexed: operator((s) => tupleView(s.indexed()), (items) => items.map((n, at) => [n, at])),
  doOnNext: operator((s) => s.doOnNext(noop)),
  doAfterNext: operator((s) => s.doAfterNext(noop)),
  doOnComplete: operator((s) => s.doOnComplete(noop)),
  doOnRequest: operator((s) => s.doOnRequest(noop)),
};

// prettier-ignore
const filtering = {
  filter: operator((s) => s.filter(isOdd), (items) => items.filter(isOdd)),
  ofType: operator((s) => s.map((n) => (isOdd(n) ? [n] : n)).ofType(Array),
    (items) => on.chunks(items.filter(isOdd), 1)),
  distinct: operator((s) => s.distinct(), (items) => [...new Set(items)]),
  distinctUntilChanged: operator((s) => s.distinctUntilChanged(), on.changes),
  take: all(
    operator((s) => s.take(5), (items) => items.slice(0, 5)),
    operator((s) => s.take(2000), (items) => items.slice(0, 2000)),
  ),
  takeWhile: operator((s) => s.takeWhile(isNot5), (items) => items.slice(0, on.placeOf(items, is5))),
  takeUntil: all(
    operator((s) => s.takeUntil(is5), (items) => items.slice(0, on.placeOf(items, is5) + 1)),
    operator((s) => s.takeUntil(never())),
  ),
  takeLast: fold((s) => s.takeLast(5), (items) => items.slice(-5)),
  skip: operator((s) => s.skip(2), (items) => items.slice(2)),
  skipWhile: operator((s) => s.skipWhile(isOdd), (items) => items.slice(on.placeOf(items, (n) => !isOdd(n)))),
  skipUntil: all(operator((s) => s.skipUntil([0])), fold((s) => s.skipUntil(never()), nothing)),
  skipLast: operator((s) => s.skipLast(2), (items) => items.slice(0, -2)),
};

// prettier-ignore
const flattening = {
  mapAsync: all(
    operator((s) => s.mapAsync(async (n) => n, { concurrency: 9, ...weighing(5) }), same, { ahead: 3 }),
    operator((s) => s.mapAsync(async (n) => 2 * n, { concurrency }), (items) => items.map(double),
      { ahead: concurrency }),
    operator((s) => s.mapAsync(async (n) => n, { concurrency, ordered: false }), same,
      { ahead: concurrency, ordered: false }),
  ),
  flatMap: all(
    operator((s) => s.flatMap(copies, { concurrency }), copied, merging(2 * concurrency)),
    operator((s) => s.flatMap(copiesLater, { concurrency, prefetch: 1, delayError: true }), copied,
      { ahead: 2 * concurrency, ordered: false }),
  ),
  concatMap: all(
    operator((s) => s.concatMap(copies), copied, { ahead: 4 }),
    operator((s) => s.concatMap(copiesLater), copied, { ahead: 4 }),
  ),
  concatMapEager: operator((s) => s.concatMapEager(copiesLater, { concurrency, prefetch: 2 }), copied,
    joining(concurrency + 1)),
  switchMap: lossy((s) => s.switchMap((n) => later([n]))),
  exhaustMap: lossy((s) => s.exhaustMap((n) => later([n]))),
  flatMapCompletable: fold((s) => s.flatMapCompletable(copiesLater), nothing),
  concatMapCompletable: fold((s) => s.concatMapCompletable(copiesLater), nothing),
  switchMapCompletable: fold((s) => s.switchMapCompletable(copiesLater), nothing),
};

// prettier-ignore
const combining = {
  concatWith: operator((s) => s.concatWith([7]), (items) => [...items, 7], joining(1)),
  startWith: operator((s) => s.startWith([7, 8]), (items) => [7, 8, ...items]),
  startWithItem: operator((s) => s.startWithItem(7), (items) => [7, ...items]),
  mergeWith: operator((s) => s.mergeWith(later([7])), (items) => [...items, 7], merging(128)),
  zipWith: operator((s) => s.zipWith(Flowable.range(0), add, { prefetch }), (items) => items.map(add),
    joining(prefetch)),
  withLatestFrom: operator((s) => s.withLatestFrom([0, 1], add), (items) => items.map((n) => n + 1)),
  switchIfEmpty: all(
    operator((s) => s.switchIfEmpty([7]), on.orElse(7), { loses: true, ahead: 1 }),
    operator((s) => Flowable.empty().switchIfEmpty(s)),
  ),
  defaultIfEmpty: operator((s) => s.defaultIfEmpty(7), on.orElse(7), { loses: true, ahead: 1 }),
  join: operator((s) => Flowable.just(0).join(s, never, never, add), same, { ahead: 1 }),
  groupJoin: all(
    operator((s) => s.groupJoin([1], nothing, never, same)),
    operator((s) => Flowable.just(0).groupJoin(s, never, nothing, (_, group) => group).concatMap(same), same,
      joining(256)),
  ),
};

// prettier-ignore
const batching = {
  bufferByKey: operator((s) => s.bufferByKey((_, at) => at >> 1), (items) => on.chunks(items, 2), joining(128)),
  buffer: all(
    operator((s) => s.buffer(9, weighing(5)), (items) => on.chunks(items, 2), joining(2)),
    operator((s) => s.buffer(2), (items) => on.chunks(items, 2), { loses: true }),
    operator((s) => s.buffer(3, { skip: 2 }), (items) => on.chunks(items, 3, 2), joining(3)),
    operator((s) => s.buffer(2, { skip: 3 }), (items) => on.chunks(items, 2, 3), joining(2)),
  ),
  bufferTime: all(
    operator((s) => s.bufferTime(AGES, weighing(5)), (items) => on.chunks(items, 2), joining(2)),
    operator((s) => s.bufferTime(AGES, { maxSize: 2 }), (items) => on.chunks(items, 2), joining(0)),
    lossy((s) => s.bufferTime(3)),
  ),
  bufferWhen: all(fold((s) => s.bufferWhen(never()), allInOne), lossy((s) => s.bufferWhen(Flowable.interval(3)))),
  bufferToggle: all(
    fold((s) => s.bufferToggle([0], never), allInOne),
    lossy((s) => s.bufferToggle(Flowable.interval(3), () => Flowable.timer(3))),
  ),
  window: all(
    operator((s) => s.window(2).map(() => 0), (items) => on.chunks(items, 2).map(() => 0), { ahead: 3 }),
    operator((s) => s.window(3).concatMap(same), same, { ahead: 6 }),
    operator((s) => lists(s.window(3, { skip: 2 })), (items) => on.chunks(items, 3, 2), joining(8)),
    operator((s) => lists(s.window(2, { skip: 3 })), (items) => on.chunks(items, 2, 3), joining(8)),
  ),
  windowTime: all(
    operator((s) => s.windowTime(3, { maxSize: 2 }).concatMap(same), same, { ahead: 4 }),
    lossy((s) => s.windowTime(3).map(() => 0)),
  ),
  windowWhen: all(
    operator((s) => s.windowWhen(Flowable.interval(30)).concatMap(same), same, { ahead: 256 }),
    lossy((s) => s.windowWhen(Flowable.interval(3)).map(() => 0)),
  ),
  windowToggle: operator((s) => s.windowToggle([0], never).concatMap(same), same, { ahead: 256 }),
  groupBy: all(
    operator((s) => s.groupBy(same, { prefetch }).map(({ key }) => key), (items) => [...new Set(items)],
      { ahead: 2 * prefetch }),
    operator((s) => s.groupBy(by3, { prefetch }).flatMap(same, { prefetch: 1 }), same, merging(2 * prefetch + 3)),
    operator((s) => s.groupBy(by3, { maxGroups: 2, maxIdle: 5 }).flatMap(same), same, merging(Infinity)),
  ),
};

// prettier-ignore
const pacing = {
  debounce: all(lossy((s) => s.debounce(3)), lossy((s) => s.debounce(() => Flowable.timer(3)))),
  sample: all(lossy((s) => s.sample(3)), lossy((s) => s.sample(Flowable.interval(3)))),
  throttleFirst: lossy((s) => s.throttleFirst(3)),
  throttleLast: lossy((s) => s.throttleLast(3, { emitLast: true })),
  throttleLatest: lossy((s) => s.throttleLatest(3)),
  rateLimit: all(operator((s) => s.rateLimit(2, 10)), operator((s) => s.rateLimit(5, 10, { weigh: () => 2 }))),
  takeFor: operator((s) => s.takeFor(AGES)),
  skipFor: all(operator((s) => s.delaySubscription(2).skipFor(1)), fold((s) => s.skipFor(AGES), nothing)),
  takeLastFor: fold((s) => s.takeLastFor(AGES)),
  skipLastFor: all(operator((s) => s.skipLastFor(0)), fold((s) => s.skipLastFor(AGES), nothing)),
  timestamp: operator((s) => s.timestamp().map(value)),
  timeInterval: operator((s) => s.timeInterval().map(value)),
  onBackpressureBuffer: all(
    fold((s) => s.onBackpressureBuffer(), same, drains),
    fold((s) => s.onBackpressureBuffer(weighing(2048)), same, drains),
  ),
  onBackpressureDrop: lossy((s) => s.onBackpressureDrop()),
  onBackpressureLatest: lossy((s) => s.onBackpressureLatest()),
  onBackpressureReduce: lossy((s) => s.onBackpressureReduce(add)),
  rebatchRequests: operator((s) => s.rebatchRequests(prefetch), same, { ahead: prefetch }),
};

// prettier-ignore
const picking = {
  first: fold((s) => s.first(7), (items) => [items[0] ?? 7]),
  firstElement: fold((s) => s.firstElement(), (items) => items.slice(0, 1)),
  firstOrError: fold((s) => s.firstOrError(), (items) => required(items.slice(0, 1))),
  last: fold((s) => s.last(7), (items) => [items.at(-1) ?? 7]),
  lastElement: fold((s) => s.lastElement(), (items) => items.slice(-1)),
  lastOrError: fold((s) => s.lastOrError(), (items) => required(items.slice(-1))),
  single: fold((s) => s.single(7), (items) => required(on.orElse(7)(items))),
  singleElement: fold((s) => s.singleElement(), (items) => (items.length > 1 ? raise() : items)),
  singleOrError: fold((s) => s.singleOrError(), required),
  elementAt: fold((s) => s.elementAt(2), (items) => items.slice(2, 3)),
  elementAtOrError: fold((s) => s.elementAtOrError(2), (items) => required(items.slice(2, 3))),
  ignoreElements: fold((s) => s.ignoreElements(), nothing),
  all: fold((s) => s.all(isNot5), (items) => [items.every(isNot5)]),
  any: fold((s) => s.any(is5), (items) => [items.some(is5)]),
  contains: fold((s) => s.contains(5), (items) => [items.includes(5)]),
  isEmpty: fold((s) => s.isEmpty(), (items) => [items.length === 0]),
};

// prettier-ignore
const folding = {
  reduce: all(
    fold((s) => s.reduce(add), unlessEmpty(on.sum)),
    fold((s) => s.reduce(add, 0), (items) => [on.sum(items)]),
  ),
  reduceWith: fold((s) => s.reduceWith(() => 0, add), (items) => [on.sum(items)]),
  collect: fold((s) => s.collect(nothing, (list, n) => list.unshift(n)), (items) => [items.toReversed()]),
  count: fold((s) => s.count(), (items) => [items.length]),
  sum: fold((s) => s.sum(), (items) => [on.sum(items)]),
  average: fold((s) => s.average(), unlessEmpty((items) => on.sum(items) / items.length)),
  min: fold((s) => s.min(), unlessEmpty((items) => Math.min(...items))),
  max: fold((s) => s.max(), unlessEmpty((items) => Math.max(...items))),
  minBy: fold((s) => s.minBy(by3), unlessEmpty((items) => items.toSorted((a, b) => by3(a) - by3(b))[0])),
  maxBy: fold((s) => s.maxBy(by3), unlessEmpty((items) => items.toSorted((a, b) => by3(b) - by3(a))[0])),
  toList: fold((s) => s.toList(), (items) => [items]),
  toSortedList: fold((s) => s.toSortedList(), (items) => [items.toSorted(ascending)]),
  toMap: fold((s) => s.toMap(by3), (items) => [new Map(items.map((n) => [by3(n), n]))]),
  toMultimap: fold((s) => s.toMultimap(by3), (items) => [on.grouped(items, by3)]),
  sorted: fold((s) => s.sorted(), (items) => items.toSorted(ascending)),
  sortedBy: fold((s) => s.sortedBy(by3), (items) => items.toSorted((a, b) => by3(a) - by3(b))),
};

// prettier-ignore
const sharing = {
  share: operator((s) => s.share({ prefetch }), same, { ahead: prefetch }),
  publish: operator((s) => s.publish(same, { prefetch: 1 }), same, { ahead: 1 }),
  replay: all(
    operator((s) => s.replay(same, { size: 2 })),
    asOperator((s) => s.replay((shared) => shared.concatWith(shared)), (items) => [...items, ...items],
      joining(Infinity)),
  ),
  publishLast: fold((s) => s.publishLast().refCount(), (items) => items.slice(-1)),
};

export const FLOWABLE_OPERATORS = {
  ...commonOperators(operator),
  ...transforming,
  ...filtering,
  ...flattening,
  ...combining,
  ...batching,
  ...pacing,
  ...picking,
  ...folding,
  ...sharing,
};
