import { beforeEach, describe, expect, it } from 'vitest';
import { BiFlowable, Flowable, Hooks, Schedulers, type BiSubscriber, type Publisher } from 'millrace';
import { formatReport, tupleView, verifyBiPublisher, verifyOperator } from 'millrace/tck';
import { compileAfter } from './support.js';

type Pair = [number, number];
type Numbers = BiFlowable<number, number>;
type Pairs = BiFlowable<unknown, unknown>;

const options = { seed: 5, runs: 15, strict: true, settle: () => new Promise(setImmediate) };
const range = (n: number) => Flowable.range(0, n);
const pairs = (n: number) => range(n).indexed();
const failed = () => BiFlowable.error<number, number>(new Error('failed'));

/** Hands on every signal, with the values swapped. */
const swapping = <A, B>(downstream: BiSubscriber<B, A>): BiSubscriber<A, B> => ({
  ...forwarding(downstream),
  onNext: (a, b) => downstream.onNext(b, a),
});

const forwarding = (downstream: Omit<BiSubscriber<never, never>, 'onNext'>): typeof downstream => ({
  onSubscribe: (subscription) => downstream.onSubscribe(subscription),
  onError: (error) => downstream.onError(error),
  onComplete: () => downstream.onComplete(),
});

const scanned = (all: Pair[], side: 0 | 1, seed?: number) => {
  let total = seed;
  return all.map(([a, b]) => {
    total = total === undefined ? [a, b][side] : total + a - b;
    return side === 0 ? [total, b] : [a, total];
  });
};

const grouped = (all: Pair[], fold: (values: number[]) => unknown) =>
  [...new Set(all.map(([key]) => key))].map((key) => [key, fold(all.filter(([a]) => a === key).map(([, b]) => b))]);

const step = (total: number, a: number, b: number) => total + a - b;
const digits = (text: number | string, n: number) => `${text},${n}`;
const same = (all: Pair[]) => all;
const recovered = { errorModel: (all: Pair[]) => [...all, [7, 8]] };
const direct = { maxReadAhead: 0, drainsBeforeError: true };

/** Each operator, what it does to an array, and what else it promises. */
const OPERATORS: Record<string, [(source: Numbers) => Pairs, (all: Pair[]) => unknown[], object?]> = {
  from: [(s) => s, same, direct],
  fromBiPublisher: [(s) => BiFlowable.fromBiPublisher(s), same, direct],
  filter: [(s) => s.filter((a, b) => a < b), (all) => all.filter(([a, b]) => a < b), direct],
  filter1: [(s) => s.filter1((a) => a % 2), (all) => all.filter(([a]) => a % 2), direct],
  filter2: [(s) => s.filter2((b) => b % 2), (all) => all.filter(([, b]) => b % 2), direct],
  map1: [(s) => s.map1((a, b, i) => a - b + i), (all) => all.map(([a, b], i) => [a - b + i, b]), direct],
  map2: [(s) => s.map2((a, b, i) => a - b + i), (all) => all.map(([a, b], i) => [a, a - b + i]), direct],
  scan1: [(s) => s.scan1(step, 9), (all) => scanned(all, 0, 9), direct],
  scan2: [(s) => s.scan2(step, 9), (all) => scanned(all, 1, 9), direct],
  'scan1 without a seed': [(s) => s.scan1(step), (all) => scanned(all, 0), direct],
  'scan2 without a seed': [(s) => s.scan2(step), (all) => scanned(all, 1), direct],
  reduce1: [(s) => s.reduce1(step, 9), (all) => scanned(all, 0, 9).slice(-1)],
  reduce2: [(s) => s.reduce2(step), (all) => scanned(all, 1).slice(-1)],
  flip: [(s) => s.flip(), (all) => all.map(([a, b]) => [b, a]), direct],
  doOnNext: [(s) => s.doOnNext(String).doOnNext1(String).doOnNext2(String), same, direct],
  take: [(s) => s.take(3), (all) => all.slice(0, 3), direct],
  'take(0)': [(s) => s.take(0), () => []],
  skip: [(s) => s.skip(2), (all) => all.slice(2), direct],
  takeLast: [(s) => s.takeLast(2), (all) => all.slice(-2)],
  mapAsync1: [(s) => s.mapAsync1(async (a, b) => a - b), (all) => all.map(([a, b]) => [a - b, b])],
  mapAsync2: [(s) => s.mapAsync2(async (a, b) => a - b, { concurrency: 3 }), (all) => all.map(([a, b]) => [a, a - b])],
  reduceByKey: [(s) => s.reduceByKey((x, y) => 2 * x - y), (all) => grouped(all, (v) => v.reduce((x, y) => 2 * x - y))],
  'reduceByKey with a seed': [(s) => s.reduceByKey(digits, ''), (all) => grouped(all, (v) => v.reduce(digits, ''))],
  reduceByKeyWith: [
    (s) =>
      s.reduceByKeyWith(
        (): number[] => [],
        (list, n) => (list.push(n), list),
      ),
    (all) => grouped(all, (values) => values),
  ],
  countByKey: [(s) => s.countByKey(), (all) => grouped(all, (values) => values.length)],
  mergeJoin: [
    (s) =>
      s
        .map1((_a, _b, i) => i >> 1)
        .mergeJoin(
          [
            [1, 'x'],
            [1, 'y'],
          ],
          { type: 'left' },
        ),
    (all) => all.flatMap(([, b], i) => (i >> 1 === 1 ? ['x', 'y'] : [undefined]).map((r) => [i >> 1, [b, r]])),
  ],
  onErrorResumeNext: [(s) => s.onErrorResumeNext(() => [[7, 8]]), same, recovered],
  onErrorResumeWith: [(s) => s.onErrorResumeWith(new Map([[7, 8]])), same, recovered],
  onErrorReturn: [(s) => s.onErrorReturn(() => [7, 8]), same, recovered],
  onErrorComplete: [(s) => s.onErrorComplete(), same, { errorModel: same }],
  retry: [(s) => s.retry(0), same],
  timeout: [(s) => s.timeout(() => Flowable.never()), same, direct],
  delay: [(s) => s.delay(0, { scheduler: Schedulers.microtask }), same],
  observeOn: [(s) => s.observeOn(Schedulers.microtask), same, { drainsBeforeError: true }],
  subscribeOn: [(s) => s.subscribeOn(Schedulers.microtask), same],
  lifecycle: [(s) => s.doOnRequest(String).doOnComplete(String).doFinally(String).hide(), same, direct],
  compose: [(s) => s.compose((all) => all.toFlowable().skip(1)), (all) => all.slice(1), direct],
  lift: [(s) => s.lift<number, number>(swapping), (all) => all.map(([a, b]) => [b, a]), direct],
};

const FROM_ITEMS: Record<string, [(source: Publisher<number>) => Pairs, (all: number[]) => unknown[], object?]> = {
  generate: [(s) => BiFlowable.generate(s, (n) => -n - 1), (all) => all.map((n) => [n, -n - 1]), direct],
  attach: [(s) => BiFlowable.attach(s, 'x'), (all) => all.map((n) => [n, 'x']), direct],
  indexed: [(s) => Flowable.from(s).indexed(), (all) => all.map((n, i) => [n, i]), direct],
  product: [
    (s) => BiFlowable.product(s, range(2).hide()),
    (all) =>
      all.flatMap((n) => [
        [n, 0],
        [n, 1],
      ]),
    { maxReadAhead: 3 },
  ],
  'product, as its second side': [(s) => BiFlowable.product(['x'], s), (all) => all.map((n) => ['x', n]), direct],
  sparseProduct: [(s) => BiFlowable.sparseProduct(s, (n) => range(n % 3)), sparse, { drainsBeforeError: true }],
  'sparseProduct, concurrently': [
    (s) => BiFlowable.sparseProduct(s, (n) => range(n % 3).observeOn(Schedulers.microtask), { concurrency: 3 }),
    sparse,
    { ordered: false },
  ],
  zip: [(s) => BiFlowable.zip(s, Flowable.range(5)), (all) => all.map((n, i) => [n, 5 + i])],
  combineLatest: [(s) => BiFlowable.combineLatest(['x'], s), (all) => all.map((n) => ['x', n])],
  'BiFlowable.lift': [
    (s) =>
      BiFlowable.lift<number, number, string>(s, (to) => ({ ...forwarding(to), onNext: (n) => to.onNext(n, 'x') })),
    (all) => all.map((n) => [n, 'x']),
    direct,
  ],
};

function sparse(all: number[]) {
  return all.flatMap((n) => Array.from({ length: n % 3 }, (_, i) => [n, i]));
}

const TO_ITEMS: Record<string, [(source: Numbers) => Publisher<unknown>, (all: Pair[]) => unknown[]]> = {
  biMap: [(s) => s.biMap((a, b) => a - b), (all) => all.map(([a, b]) => a - b)],
  firsts: [(s) => s.firsts(), (all) => all.map(([a]) => a)],
  seconds: [(s) => s.seconds(), (all) => all.map(([, b]) => b)],
  toFlowable: [(s) => s.toFlowable(), same],
  toMap: [(s) => s.toMap().map((map) => [...map]), (all) => [[...new Map(all)]]],
  liftToFlowable: [
    (s) => s.liftToFlowable<number>((to) => ({ ...forwarding(to), onNext: (a, b) => to.onNext(a - b) })),
    (all) => all.map(([a, b]) => a - b),
  ],
};

/** Each makes exactly `n` pairs. */
const PUBLISHERS: Record<string, (n: number) => Pairs> = {
  from: (n) => BiFlowable.from(new Map(Array.from({ length: n }, (_, i) => [i, 'x']))),
  fromBiPublisher: (n) => BiFlowable.fromBiPublisher(pairs(n)),
  generate: (n) => BiFlowable.generate(range(n), String),
  attach: (n) => BiFlowable.attach(range(n), 'x'),
  indexed: pairs,
  product: (n) => (n % 2 ? BiFlowable.product(range(n), ['x']) : BiFlowable.product(range(2), range(n / 2).hide())),
  sparseProduct: (n) => BiFlowable.sparseProduct(range(n), (i) => range(n - i === 1 && n % 2 ? 1 : (i % 2) * 2)),
  'sparseProduct, concurrently': (n) => BiFlowable.sparseProduct(range(n), async (i) => i, { concurrency: 4 }),
  zip: (n) => BiFlowable.zip(range(n), Flowable.range(0)),
  combineLatest: (n) => BiFlowable.combineLatest(['x'], range(n)),
  stages: (n) =>
    pairs(2 * n + 9)
      .filter2((b) => b % 2)
      .scan1(step, 0)
      .flip()
      .map2(step)
      .skip(1)
      .take(n),
  takeLast: (n) => pairs(n + 3).takeLast(n),
  countByKey: (n) => BiFlowable.product(range(n), range(2)).countByKey(),
  mergeJoin: (n) => pairs(n).mergeJoin(pairs(n >> 1), { type: 'full' }),
  mapAsync2: (n) => pairs(n).mapAsync2(async (a) => a, { concurrency: 2 }),
  lift: (n) => pairs(n).lift(swapping),
};

const expectOk = (report: Parameters<typeof formatReport>[0]) => expect(report.ok, formatReport(report)).toBe(true);
const createElement = (n: number): Pair => [n % 4, (n * 7) % 5];

// The kit fails upstreams after it has cancelled, and no other error may go astray.
const stray: unknown[] = [];
beforeEach(() => {
  Hooks.setErrorHandler(({ cause }) => (cause as Error).name === 'TestError' || stray.push(cause));
  return () => expect(stray.splice(0)).toEqual([]);
});

describe('publishers of pairs keep the rules', () => {
  it.each(Object.entries(PUBLISHERS))('%s', async (_name, createPublisher) => {
    expectOk(await verifyBiPublisher({ ...options, createPublisher, createFailedPublisher: failed }));
  });

  it('empty', async () => {
    expectOk(await verifyBiPublisher({ ...options, createPublisher: () => BiFlowable.empty(), maxElements: 0 }));
  });
});

describe.each([
  ['plainly', Infinity],
  ['compiled', 1],
])('operators keep the rules and match their models, run %s', (_path, items) => {
  it.each(Object.entries(OPERATORS))('%s', async (_name, [apply, model, promises]) => {
    compileAfter(items);
    const operator = (source: Publisher<Pair>) => tupleView(apply(BiFlowable.from(source)));
    expectOk(await verifyOperator<Pair, unknown>(operator, { ...options, createElement, model, ...promises }));
  });

  it.each(Object.entries(FROM_ITEMS))('%s', async (_name, [apply, model, promises]) => {
    compileAfter(items);
    expectOk(await verifyOperator<number, unknown>((s) => tupleView(apply(s)), { ...options, model, ...promises }));
  });

  it.each(Object.entries(TO_ITEMS))('%s', async (_name, [apply, model]) => {
    compileAfter(items);
    const operator = (source: Publisher<Pair>) => apply(BiFlowable.from(source));
    expectOk(await verifyOperator(operator, { ...options, createElement, model }));
  });
});
