import { Completable, Flowable, Maybe, Single } from 'millrace';
import { add, double, isOdd, noop, nothing, orElse, same, upTo } from '../../operators/models.js';
import { all, exactly, failed, onCompletable, onMaybe, onSingle, source } from '../entries.js';
import { commonOperators, commonSources } from './common.js';
import { asNotifications, COMPLETE, later, materializes, never, raise, required } from './parts.js';

// Single, Maybe and Completable.

const value = (timed) => timed.value;
const doubled = (items) => items.map(double);
const counted = (items) => items.flatMap((n) => upTo(n < 10 ? n : 1));
const unordered = { ordered: false };
const none = exactly(0);

// prettier-ignore
const eventualSources = (Type, lengths, on) => ({
  ...commonSources(Type, lengths),
  just: source(() => Type.just(1), exactly(1)),
  fromCallable: source((n) => Type.fromCallable(async () => (n === 1 ? 1 : null)),
    { ...lengths, fail: () => Type.fromCallable(raise) }),
  create: source((n) => Type.create((out) => (n === 1 ? out.onSuccess(1) : out.onComplete())),
    { ...lengths, fail: () => Type.create(raise) }),
  concat: source((n) => Type.concat(upTo(n).map((at) => Type.just(at))), { fail: () => Type.concat([failed()]) }),
  merge: source((n) => Type.merge(upTo(n).map(() => Type.timer(1))), { fail: () => Type.merge([failed()]) }),
  zip: on((s) => Type.zip([s, Type.timer(1)], add)),
});

// prettier-ignore
const eventualOperators = (on) => ({
  ...commonOperators(on),
  map: on((s) => s.map(double), doubled),
  mapNotNull: on((s) => s.mapNotNull((n) => (isOdd(n) ? n : null)), (items) => items.filter(isOdd)),
  filter: on((s) => s.filter(isOdd), (items) => items.filter(isOdd)),
  ofType: on((s) => s.map((n) => (isOdd(n) ? [n] : n)).ofType(Array), (items) => items.filter(isOdd).map((n) => [n])),
  flatMap: on((s) => s.flatMap(async (n) => 2 * n), doubled),
  flatMapPublisher: all(on((s) => s.flatMapPublisher((n) => later(counted([n]))), counted),
    source((n) => Single.just(n).flatMapPublisher((length) => Flowable.range(0, length)))),
  flattenAsFlowable: on((s) => s.flattenAsFlowable((n) => new Set(counted([n]))), counted),
  flatMapCompletable: on((s) => s.flatMapCompletable((n) => later([n])), nothing),
  zipWith: on((s) => s.zipWith(Single.timer(1)), (items) => items.map((n) => [n, 0])),
  concatWith: on((s) => s.concatWith([7]), (items) => [...items, 7]),
  startWith: on((s) => s.startWith([7]), (items) => [7, ...items]),
  mergeWith: on((s) => s.mergeWith([7]), (items) => [7, ...items], unordered),
  takeUntil: on((s) => s.takeUntil(never())),
  contains: on((s) => s.contains(5), (items) => [items.includes(5)]),
  doOnSuccess: on((s) => s.doOnSuccess(noop)),
  doAfterSuccess: on((s) => s.doAfterSuccess(noop)),
  timestamp: on((s) => s.timestamp().map(value)),
  timeInterval: on((s) => s.timeInterval().map(value)),
  materialize: on((s) => s.materialize(), (items) => orElse(COMPLETE)(asNotifications(items)), materializes),
  dematerialize: on((s) => s.materialize().dematerialize()),
  ignoreElement: on((s) => s.ignoreElement(), nothing),
});

export const SINGLE_SOURCES = eventualSources(Single, exactly(1), onSingle);

// prettier-ignore
export const SINGLE_OPERATORS = {
  ...eventualOperators(onSingle),
  flatMapMaybe: onSingle((s) => s.flatMapMaybe((n) => [n].filter(isOdd)), (items) => items.filter(isOdd)),
  toMaybe: onSingle((s) => s.toMaybe()),
};

export const MAYBE_SOURCES = {
  ...eventualSources(Maybe, { maxElements: 1 }, onMaybe),
  empty: source(() => Maybe.empty(), none),
};

// prettier-ignore
export const MAYBE_OPERATORS = {
  ...eventualOperators(onMaybe),
  flatMapSingle: onMaybe((s) => s.flatMapSingle(async (n) => 2 * n), doubled),
  defaultIfEmpty: onMaybe((s) => s.defaultIfEmpty(7), orElse(7)),
  switchIfEmpty: onMaybe((s) => s.switchIfEmpty(Single.just(7)), orElse(7)),
  doOnComplete: onMaybe((s) => s.doOnComplete(noop)),
  isEmpty: onMaybe((s) => s.isEmpty(), (items) => [items.length === 0]),
  count: onMaybe((s) => s.count(), (items) => [items.length]),
  toSingle: onMaybe((s) => s.toSingle(), required),
};

// prettier-ignore
export const COMPLETABLE_SOURCES = {
  ...commonSources(Completable, none),
  complete: source(() => Completable.complete(), none),
  fromAction: source(() => Completable.fromAction(async () => {}),
    { ...none, fail: () => Completable.fromAction(raise) }),
  create: source(() => Completable.create((out) => out.onComplete()),
    { ...none, fail: () => Completable.create(raise) }),
  concat: onCompletable((s) => Completable.concat([Completable.timer(1), s])),
  merge: onCompletable((s) => Completable.merge([Completable.timer(1), s])),
};

// prettier-ignore
export const COMPLETABLE_OPERATORS = {
  ...commonOperators(onCompletable, { hasItems: false }),
  andThen: all(
    onCompletable((s) => s.andThen(Single.just(7)), () => [7]),
    source((n) => Completable.timer(1).andThen(upTo(n))),
  ),
  concatWith: onCompletable((s) => s.concatWith(Completable.timer(1))),
  startWith: onCompletable((s) => s.startWith([7]), () => [7]),
  mergeWith: onCompletable((s) => s.mergeWith(Completable.timer(1))),
  takeUntil: onCompletable((s) => s.takeUntil(never())),
  doOnComplete: onCompletable((s) => s.doOnComplete(noop)),
  materialize: onCompletable((s) => s.materialize(), () => [COMPLETE], materializes),
  toSingle: onCompletable((s) => s.toSingle(async () => 7), () => [7]),
  toSingleDefault: onCompletable((s) => s.toSingleDefault(7), () => [7]),
  toMaybe: onCompletable((s) => s.toMaybe(), same),
};
