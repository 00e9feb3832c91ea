import { BiFlowable, Flowable } from 'millrace';
import { tupleView } from 'millrace/tck';
import { tuning } from '../../../src/fusion/profile.js';
import { grouped, isOdd, noop, nothing, same, upTo } from '../../operators/models.js';
import { all, asOperator, clock, exactly, failed, Failure, operator, source } from '../entries.js';
import { pipelineOperators } from './common.js';
import { joining, merging, never, recovers } from './parts.js';

// BiFlowable. Its models are on arrays of tuples.

const pairOf = (n) => (n < 10 ? [n % 4, (n * 7) % 5] : [n, n + 1]);
const view = (stream) => (stream instanceof BiFlowable ? tupleView(stream) : stream);

/** Runs an entry with each chain of stages compiled from its first item on. */
const compiled = (entry) => async (options) => {
  const usual = { ...tuning };
  Object.assign(tuning, { sample: 1, hot: 1 });
  return entry(options).finally(() => Object.assign(tuning, usual));
};

/** An operator from numbers to pairs, on the plain path and compiled. `kind` is `operator` or `asOperator`. */
const toPairs = (apply, model, traits, kind = operator) => {
  const parts = [(s) => view(apply(s)), model, traits];
  return all(kind(...parts), compiled(asOperator(...parts)));
};

/** An operator on pairs. */
const on = (apply, model = same, { errorModel, ...traits } = {}, kind = operator) =>
  toPairs(
    (s) => apply(BiFlowable.from(s.map(pairOf).hide())),
    (items) => model(items.map(pairOf)),
    { ...traits, errorModel: errorModel && ((items) => errorModel(items.map(pairOf))) },
    kind,
  );

const folds = joining(Infinity);
const minus = (a, b) => a - b;
const step = (total, a, b) => total + a - b;
const digits = (text, n) => `${text},${n}`;
const range = (n) => Flowable.range(0, n);
const sparse = (items) => items.flatMap((n) => upTo(n < 10 ? n % 3 : 1).map((at) => [n, at]));
const sparseRange = (n) => range(n < 10 ? n % 3 : 1);

const forwarding = (downstream, onNext) => ({
  onSubscribe: (subscription) => downstream.onSubscribe(subscription),
  onNext,
  onError: (error) => downstream.onError(error),
  onComplete: () => downstream.onComplete(),
});

const scanned = (side, seed) => (pairs) => {
  let total = seed;
  return pairs.map(([a, b]) => {
    total = total === undefined ? [a, b][side] : step(total, a, b);
    return side === 0 ? [total, b] : [a, total];
  });
};

const lastOf = (model) => (pairs) => model(pairs).slice(-1);
const flipped = (pairs) => pairs.map(([a, b]) => [b, a]);
const byKey = (fold) => (pairs) =>
  [...grouped(pairs, ([key]) => key)].map(([key, group]) => [key, fold(group.map(([, b]) => b))]);

// prettier-ignore
export const PAIR_SOURCES = {
  from: all(on(same), source((n) => tupleView(BiFlowable.from(new Map(upTo(n).map((at) => [at, 'x'])))))),
  fromBiPublisher: on((s) => BiFlowable.fromBiPublisher(s)),
  generate: toPairs((s) => BiFlowable.generate(s, (n) => -n - 1), (items) => items.map((n) => [n, -n - 1])),
  attach: toPairs((s) => BiFlowable.attach(s, 'x'), (items) => items.map((n) => [n, 'x'])),
  product: all(
    toPairs((s) => BiFlowable.product(s, range(2).hide()), (items) => items.flatMap((n) => [[n, 0], [n, 1]]),
      { ahead: 3 }, asOperator),
    toPairs((s) => BiFlowable.product(['x'], s), (items) => items.map((n) => ['x', n])),
  ),
  sparseProduct: all(
    toPairs((s) => BiFlowable.sparseProduct(s, sparseRange), sparse, { ahead: 4 }),
    toPairs((s) => BiFlowable.sparseProduct(s, (n) => sparseRange(n).observeOn(clock), { concurrency: 3 }), sparse,
      merging(Infinity)),
  ),
  zip: toPairs((s) => BiFlowable.zip(s, Flowable.range(5)), (items) => items.map((n, at) => [n, 5 + at]), joining(128)),
  combineLatest: toPairs((s) => BiFlowable.combineLatest(['x'], s), (items) => items.map((n) => ['x', n]),
    joining(128)),
  lift: toPairs((s) => BiFlowable.lift(s, (to) => forwarding(to, (n) => to.onNext(n, 'x'))),
    (items) => items.map((n) => [n, 'x'])),
  empty: source(() => tupleView(BiFlowable.empty()), exactly(0)),
  error: source(() => tupleView(BiFlowable.from(failed()).onErrorComplete()),
    { ...exactly(0), fail: () => tupleView(BiFlowable.error(new Failure())) }),
};

// prettier-ignore
export const PAIR_OPERATORS = {
  ...pipelineOperators(on),
  filter: on((s) => s.filter((a, b) => a < b), (pairs) => pairs.filter(([a, b]) => a < b)),
  filter1: on((s) => s.filter1(isOdd), (pairs) => pairs.filter(([a]) => isOdd(a))),
  filter2: on((s) => s.filter2(isOdd), (pairs) => pairs.filter(([, b]) => isOdd(b))),
  map1: on((s) => s.map1((a, b, at) => a - b + at), (pairs) => pairs.map(([a, b], at) => [a - b + at, b])),
  map2: on((s) => s.map2((a, b, at) => a - b + at), (pairs) => pairs.map(([a, b], at) => [a, a - b + at])),
  scan1: all(on((s) => s.scan1(step, 9), scanned(0, 9)), on((s) => s.scan1(step), scanned(0))),
  scan2: all(on((s) => s.scan2(step, 9), scanned(1, 9)), on((s) => s.scan2(step), scanned(1))),
  reduce1: on((s) => s.reduce1(step, 9), lastOf(scanned(0, 9)), folds),
  reduce2: on((s) => s.reduce2(step), lastOf(scanned(1)), folds),
  flip: on((s) => s.flip(), flipped),
  doOnNext: on((s) => s.doOnNext(noop)),
  doOnNext1: on((s) => s.doOnNext1(noop)),
  doOnNext2: on((s) => s.doOnNext2(noop)),
  doOnComplete: on((s) => s.doOnComplete(noop)),
  doOnRequest: on((s) => s.doOnRequest(noop)),
  take: all(on((s) => s.take(3), (pairs) => pairs.slice(0, 3)), on((s) => s.take(0), nothing, folds, asOperator)),
  skip: on((s) => s.skip(2), (pairs) => pairs.slice(2)),
  takeLast: on((s) => s.takeLast(5), (pairs) => pairs.slice(-5), folds),
  mapAsync1: on((s) => s.mapAsync1(async (a, b) => a - b), (pairs) => pairs.map(([a, b]) => [a - b, b]), { ahead: 1 }),
  mapAsync2: on((s) => s.mapAsync2(async (a, b) => a - b, { concurrency: 3 }),
    (pairs) => pairs.map(([a, b]) => [a, a - b]), { ahead: 3 }),
  reduceByKey: all(
    on((s) => s.reduceByKey(minus), byKey((values) => values.reduce(minus)), folds),
    on((s) => s.reduceByKey(digits, ''), byKey((values) => values.reduce(digits, '')), folds, asOperator),
  ),
  reduceByKeyWith: on((s) => s.reduceByKeyWith(nothing, (list, n) => (list.push(n), list)), byKey(same), folds),
  reduceByWindow: all(
    ...[{ size: 1 }, { gap: 1 }].map((windows) =>
      on((s) => s.map2((_a, _b, at) => at).reduceByWindow({ timeOf: same, ...windows }, minus),
        (pairs) => pairs.map(([key], at) => [{ key, start: at, end: at + 1 }, at]), joining(130))),
  ),
  countByKey: on((s) => s.countByKey(), byKey((values) => values.length), folds),
  mergeJoin: all(
    on((s) => s.map1((_a, _b, at) => at >> 1).mergeJoin([[1, 'x'], [1, 'y']], { type: 'left' }),
      (pairs) => pairs.flatMap(([, b], at) => (at >> 1 === 1 ? ['x', 'y'] : [undefined]).map((r) => [at >> 1, [b, r]])),
        folds, asOperator),
    source((n) => tupleView(range(n).indexed().mergeJoin(range(n >> 1).indexed(), { type: 'full' }))),
  ),
  onErrorResumeNext: on((s) => s.onErrorResumeNext(() => [[7, 8]]), same, recovers([7, 8])),
  onErrorResumeWith: on((s) => s.onErrorResumeWith(new Map([[7, 8]])), same, recovers([7, 8])),
  onErrorReturn: on((s) => s.onErrorReturn(() => [7, 8]), same, recovers([7, 8])),
  onErrorComplete: on((s) => s.onErrorComplete(), same, recovers()),
  timeout: on((s) => s.timeout(never)),
  delay: on((s) => s.delay(10)),
  compose: on((s) => s.compose((pairs) => pairs.toFlowable().skip(1)), (pairs) => pairs.slice(1)),
  lift: on((s) => s.lift((to) => forwarding(to, (a, b) => to.onNext(b, a))), flipped),
  biMap: on((s) => s.biMap(minus), (pairs) => pairs.map(([a, b]) => a - b)),
  firsts: on((s) => s.firsts(), (pairs) => pairs.map(([a]) => a)),
  seconds: on((s) => s.seconds(), (pairs) => pairs.map(([, b]) => b)),
  toMap: on((s) => s.toMap(), (pairs) => [new Map(pairs)], folds),
  liftToFlowable: on((s) => s.liftToFlowable((to) => forwarding(to, (a, b) => to.onNext(a - b))),
    (pairs) => pairs.map(([a, b]) => a - b)),
};
