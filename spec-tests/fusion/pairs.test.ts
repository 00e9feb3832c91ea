import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { BiFlowable, Flowable, Hooks, type Subscription } from 'millrace';
import { PACK } from '../../src/fusion/pair-kinds.js';
import { compileAfter } from '../operators/pairs/support.js';

type Pairs = BiFlowable<number, number>;
/** A callback that records its call, and that may throw, give null or cancel. */
type Spy = (...args: number[]) => number;

const STAGES: Record<string, (pairs: Pairs, spy: Spy, n: number) => Pairs> = {
  filter: (pairs, spy) => pairs.filter(spy),
  filter1: (pairs, spy) => pairs.filter1(spy),
  filter2: (pairs, spy) => pairs.filter2(spy),
  onDrop: (pairs, spy) => pairs.filter2(spy, { onDrop: spy }),
  map1: (pairs, spy) => pairs.map1(spy),
  map2: (pairs, spy) => pairs.map2(spy),
  scan1: (pairs, spy, n) => (n % 2 ? pairs.scan1(spy, n) : pairs.scan1(spy)),
  scan2: (pairs, spy, n) => (n % 2 ? pairs.scan2(spy, n) : pairs.scan2(spy)),
  reduce2: (pairs, spy, n) => pairs.reduce2(spy, n),
  reduceByKey: (pairs, spy) => pairs.reduceByKey(spy),
  flip: (pairs) => pairs.flip(),
  doOnNext: (pairs, spy) => pairs.doOnNext(spy),
  doOnNext1: (pairs, spy) => pairs.doOnNext1(spy),
  doOnNext2: (pairs, spy) => pairs.doOnNext2(spy),
  take: (pairs, _spy, n) => pairs.take(3 * n),
  skip: (pairs, _spy, n) => pairs.skip(n % 3),
  throughItems: (pairs, spy) => BiFlowable.generate(pairs.biMap(spy).scan(spy, 1), spy),
  throughTuples: (pairs, spy) => BiFlowable.from(pairs.toFlowable().filter((tuple) => spy(...tuple))),
};

const SOURCES: Record<string, (items: Flowable<number>, spy: Spy) => Pairs> = {
  generate: (items, spy) => BiFlowable.generate(items, spy),
  indexed: (items) => items.indexed(),
  product: (items) => BiFlowable.product([1, 2, 3], items),
  sparseProduct: (items) => BiFlowable.sparseProduct(items, (n) => Flowable.range(n, n % 4)),
};

const scenarios = fc.record({
  source: fc.constantFrom(...Object.keys(SOURCES)),
  sliced: fc.boolean(),
  items: fc.array(fc.nat(20), { maxLength: 20, size: 'max' }),
  stages: fc.array(fc.tuple(fc.constantFrom(...Object.keys(STAGES)), fc.nat(9)), { maxLength: 6 }),
  requests: fc.array(fc.constantFrom(1, 1, 2, 5, Infinity), { minLength: 1, maxLength: 6 }),
  insideOnNext: fc.boolean(),
  mishap: fc.record({ call: fc.nat(120), kind: fc.constantFrom('throw', 'null', 'cancel') }),
});

type Scenario = typeof scenarios extends fc.Arbitrary<infer S> ? S : never;

/** Every callback and signal of a run, in order. */
function play({ source, sliced, items, stages, requests, insideOnNext, mishap }: Scenario, fused: boolean) {
  const log: unknown[] = [];
  const due = [...requests];
  let subscription!: Subscription;
  let calls = 0;
  const spy =
    (at: number): Spy =>
    (...args) => {
      log.push([at, ...args]);
      if (calls++ === mishap.call) {
        if (mishap.kind === 'throw') throw new Error('mishap');
        if (mishap.kind === 'null') return null as never;
        subscription.cancel();
      }
      return args.reduce((hash, n) => 3 * hash + n, at + 1) % 7;
    };
  const apart = (pairs: Pairs) => (fused ? pairs : pairs.hide());
  const first = SOURCES[source](sliced ? Flowable.from(items) : Flowable.from(items).hide(), spy(-1));
  const last = stages.reduce((pairs, [name, n], at) => apart(STAGES[name](pairs, spy(at), n)), apart(first));
  const requestNext = () => due.length > 0 && subscription.request(due.shift()!);
  last.subscribe({
    onSubscribe: (given) => (subscription = given),
    onNext: (a, b) => (log.push(['next', a, b]), insideOnNext && requestNext()),
    // Each `hide` that keeps the stages apart counts in an error's address.
    onError: (error) => log.push(String(error).replace(/stage \d+/, 'stage')),
    onComplete: () => log.push('complete'),
  });
  while (due.length > 0) requestNext();
  return log;
}

describe('fusion of pair stages', () => {
  it('cannot be observed, wherever the switch to compiled code falls', () => {
    const property = fc.property(scenarios, fc.integer({ min: 2, max: 12 }), (scenario, switchAt) => {
      compileAfter(Infinity);
      const unfused = play(scenario, false);
      for (const items of [Infinity, switchAt, 1]) {
        compileAfter(items);
        expect(play(scenario, true)).toEqual(unfused);
      }
    });
    fc.assert(property, { seed: 5, numRuns: 400 });
  });

  it.each([Infinity, 1])('keeps both values in a chain that is too long for one run (compiled after %d)', (items) => {
    compileAfter(items);
    for (let before = 28; before < 35; before++) {
      let numbers = Flowable.range(0, 3);
      for (let n = 0; n < before; n++) numbers = numbers.map((item) => item);
      let pairs = BiFlowable.generate(numbers, (n) => 10 * n);
      for (let n = 0; n < 70; n++) pairs = pairs.map1((a) => a + 1).flip();
      expect(pairs.test().values).toEqual([0, 1, 2].map((n) => [n + 35, 10 * n + 35]));
    }
  });

  it('makes a tuple only for a consumer of tuples', async () => {
    Hooks.setCodeGeneration(false);
    const pack = vi.spyOn(PACK, 'apply');
    onTestFinished(() => pack.mockRestore());
    const pairs = BiFlowable.product([1, 2], [3, 4]).filter(Math.max).flip().scan1(Math.max).skip(1).take(3);
    pairs.biMap(Math.max).test().assertComplete();
    pairs
      .compose((same) => same.flip())
      .toMap()
      .test()
      .assertComplete();
    pairs.subscribe(() => {});
    pairs.subscribe({ onSubscribe: (s) => s.request(9), onNext() {}, onError() {}, onComplete() {} });
    await pairs.forEach(() => {});
    expect(pack).not.toHaveBeenCalled();
    pairs.reduce1(Math.max).test().assertComplete();
    expect(pack).not.toHaveBeenCalled();
    pairs.test().assertComplete();
    expect(pack).toHaveBeenCalledTimes(3);
  });
});
