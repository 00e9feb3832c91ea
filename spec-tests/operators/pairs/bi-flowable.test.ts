import { describe, expect, it, vi } from 'vitest';
import { BiFlowable, Flowable, Hooks, ProtocolViolationError, TimeoutError, type BiSubscriber } from 'millrace';
import { TestScheduler } from 'millrace/testing';
import { compileAfter } from './support.js';

const { range } = Flowable;
const letters = () => Flowable.just('a', 'b', 'c').indexed();
const subscriber = <A, B>(overrides: Partial<BiSubscriber<A, B>> = {}): BiSubscriber<A, B> => ({
  onSubscribe: (subscription) => subscription.request(Infinity),
  onNext() {},
  onError() {},
  onComplete() {},
  ...overrides,
});

describe('generate and attach', () => {
  it('finds the one pair for one unit of demand, subscribing once', () => {
    const subscribed = vi.fn();
    BiFlowable.generate(range(0, 100).doOnSubscribe(subscribed), (i) => (i === 42 ? 'yep' : 'nope'))
      .filter2((s) => s === 'yep')
      .test(1)
      .assertValuesOnly([42, 'yep']);
    expect(subscribed).toHaveBeenCalledOnce();
  });

  it('gives the multiples of 5', () => {
    const multiples = BiFlowable.attach(range(0, 99), 5).biMap((i, f) => i * f);
    multiples.test().assertResult(...Array.from({ length: 99 }, (_, i) => 5 * i));
  });

  it('attaches the same object, even if it is a stream', () => {
    const shared = [1, 2];
    const { values } = BiFlowable.attach([1, 2], shared).seconds().test();
    expect(values.map((value) => value === shared)).toEqual([true, true]);
  });
});

describe('product', () => {
  it.each([
    [1e9, 1e9],
    [Infinity, 1e9],
    [1e9, Infinity],
    [Infinity, Infinity],
  ])('of %d by %d gives 5 pairs for 5', (rows, columns) => {
    const { values, terminated } = BiFlowable.product(range(0, rows), range(0, columns)).test(5);
    expect(values).toEqual([0, 1, 2, 3, 4].map((n) => [0, n]));
    expect(terminated).toBe(false);
  });

  it('subscribes anew for each row', () => {
    let runs = 0;
    const columns = Flowable.defer(() => [runs++, 9]);
    BiFlowable.product(range(5), columns).test(3).assertValuesOnly([5, 0], [5, 9], [6, 1]);
    expect(runs).toBe(2);
  });

  it.each([[[]], [Flowable.empty()], [range(0, 5).filter(() => false)]])('completes with an empty side', (empty) => {
    BiFlowable.product(range(0), empty).test(1).assertResult();
    BiFlowable.product(empty, range(0)).test(1).assertResult();
    BiFlowable.product(Flowable.just(1).concatWith(Flowable.never()), empty).test(1).assertResult();
  });

  it('fails, and does not lose rows silently, if the second side can be read only once', () => {
    const { values, errors } = BiFlowable.product([1, 2], ['x'].values()).test();
    expect(values).toEqual([[1, 'x']]);
    expect(String(errors)).toMatch(/product: .* defer/);
  });

  it('keeps the rows of two subscribers apart', () => {
    const grid = BiFlowable.product([1, 2], ['x', 'y']);
    const slow = grid.test(1);
    grid.test().assertResult([1, 'x'], [1, 'y'], [2, 'x'], [2, 'y']);
    slow.requestMore(1).assertValuesOnly([1, 'x'], [1, 'y']);
  });

  it('does not deepen the stack with the rows', () => {
    BiFlowable.product(range(0, 10_000), range(0, 1).hide()).firsts().count().test().assertResult(10_000);
  });
});

describe('sparseProduct', () => {
  it.each([
    [undefined, [30, 10]],
    [2, [10, 30]],
  ])('with a concurrency of %s gives %j', (concurrency, order) => {
    const scheduler = new TestScheduler();
    const pairs = BiFlowable.sparseProduct([30, 10], (ms) => Flowable.timer(ms, { scheduler }), { concurrency }).test();
    scheduler.advanceTimeBy(40);
    pairs.assertResult(...order.map((ms): [number, number] => [ms, 0]));
  });

  it('goes on past a failed row with delayError', () => {
    const rowOf = (n: number) => (n === 1 ? Flowable.error(new RangeError()) : ['x']);
    BiFlowable.sparseProduct([1, 2], rowOf, { delayError: true }).test().assertValues([2, 'x']).assertError(RangeError);
  });
});

describe('null and undefined', () => {
  const NULLS: Record<string, () => BiFlowable<unknown, unknown>> = {
    from: () => BiFlowable.from(new Map([['a', null]])),
    fromBiPublisher: () =>
      BiFlowable.fromBiPublisher({
        subscribe: (s) => s.onSubscribe({ request: () => s.onNext(null, 1), cancel() {} }),
      }),
    generate: () => BiFlowable.generate([1], () => null),
    product: () => BiFlowable.product([1], [null]),
    sparseProduct: () => BiFlowable.sparseProduct([1], () => [null]),
    zip: () => BiFlowable.zip([1], [null]),
    map1: () => letters().map1(() => null),
    map2: () => letters().map2(() => null),
    scan1: () => letters().scan1(() => null, null),
    reduce2: () => letters().reduce2(() => null, null),
    mapAsync1: () => letters().mapAsync1(async () => null),
    mapAsync2: () => letters().mapAsync2(async () => null),
    reduceByKey: () => letters().reduceByKey(() => null, null),
    compose: () => letters().compose(() => [[null, 1]]),
    onErrorReturn: () => BiFlowable.error(new Error()).onErrorReturn(() => [1, null]),
    timeout: () =>
      Flowable.never()
        .indexed()
        .timeout(0, { fallback: [[null, 1]] }),
  };

  it.each(Object.entries(NULLS))('%s fails on null, by name', async (name, create) => {
    const failure = await create()
      .forEach(() => expect.unreachable())
      .catch((error) => error);
    expect(String(failure)).toMatch(new RegExp(`^TypeError: ${name}: null`));
  });

  it('carries undefined on either side, and as a key or a running value', () => {
    const blank = BiFlowable.attach([undefined, undefined], undefined);
    blank.flip().takeLast(1).test().assertResult([undefined, undefined]);
    blank
      .reduceByKey(() => 'folded' as never)
      .test()
      .assertResult([undefined, 'folded' as never]);
    letters()
      .take(1)
      .reduce1((seed) => seed, undefined)
      .test()
      .assertResult([undefined, 0]);
  });
});

describe('tuples', () => {
  it.each([Infinity, 1])('are never reused (compiled after %d)', (items) => {
    compileAfter(items);
    const reused: [number, number] = [0, 0];
    const source = range(0, 5).map((n) => ((reused[0] = n), reused));
    expect(BiFlowable.from(source).test().values).toEqual([0, 1, 2, 3, 4].map((n) => [n, 0]));
    expect(new Set(BiFlowable.product([1, 1], [2, 2]).test().values).size).toBe(4);
  });

  it('are checked, with their place', () => {
    BiFlowable.from([[1, 2], 'ab'] as never)
      .test()
      .assertValues([1, 2])
      .assertError('from: item 1 must be a [first');
    BiFlowable.from([[1, 2, 3]] as never)
      .test()
      .assertError('from: the length of item 0 must be 2, but is 3');
  });

  it('are what a BiFlowable gives where a stream is expected', () => {
    Flowable.just(1).concatMap(letters).take(1).test().assertResult(['a', 0]);
  });
});

describe('dropping', () => {
  it.each<[string, (onDrop: () => void) => BiFlowable<string, number>]>([
    ['filter', (onDrop) => letters().filter((a, b) => a !== 'a' && b !== 0, { onDrop })],
    ['filter1', (onDrop) => letters().filter1((a) => a !== 'a', { onDrop })],
    ['filter2', (onDrop) => letters().filter2((b) => b !== 0, { onDrop })],
    ['skip', (onDrop) => letters().skip(1, { onDrop })],
    ['takeLast', (onDrop) => letters().takeLast(2, { onDrop })],
  ])('%s tells onDrop both values', (_name, create) => {
    const onDrop = vi.fn();
    create(onDrop).test().assertResult(['b', 1], ['c', 2]);
    expect(onDrop.mock.calls).toEqual([['a', 0]]);
  });
});

describe('time', () => {
  it('gives both values to the functions of delay and timeout', () => {
    const scheduler = new TestScheduler();
    const after = (_name: string, ms: number) => Flowable.timer(ms, { scheduler });
    const pairs = BiFlowable.zip(['slow', 'quick'], [30, 10]).delay(after).timeout(after).test();
    scheduler.advanceTimeBy(19);
    pairs.assertValuesOnly(['quick', 10]);
    scheduler.advanceTimeBy(1);
    pairs.assertError(TimeoutError);
  });
});

describe('consumers', () => {
  it('forEach keeps the values together when its callback starts to wait in the middle of a batch', async () => {
    const seen: number[][] = [];
    await BiFlowable.generate(range(0, 300), (n) => n + 1000).forEach((a, b, index) => {
      seen.push([a, b, index]);
      if (a % 50 === 20) return Promise.resolve();
    });
    expect(seen).toEqual(Array.from({ length: 300 }, (_, n) => [n, n + 1000, n]));
  });

  it('forEach and for await cancel', async () => {
    const cancelled = vi.fn();
    const endless = range(0).indexed().doOnCancel(cancelled);
    const controller = new AbortController();
    const run = endless.forEach(() => controller.abort(new RangeError()), { signal: controller.signal });
    await expect(run).rejects.toThrow(RangeError);
    for await (const [n] of endless) if (n === 2) break;
    expect(cancelled).toHaveBeenCalledTimes(2);
  });

  it('subscribe calls callbacks as methods, and hands what they throw to onError', () => {
    const callbacks = {
      seen: [] as unknown[],
      onNext(letter: string, index: number) {
        if (this.seen.push([letter, index]) === 2) throw 'enough';
      },
      onError(error: unknown) {
        this.seen.push(error);
      },
    };
    expect(letters().subscribe(callbacks).disposed).toBe(true);
    expect(callbacks.seen).toEqual([['a', 0], ['b', 1], 'enough']);
  });

  it('a BiSubscriber that throws is cancelled, and its error goes to the hook', () => {
    const [hook, onNext] = [vi.fn(), vi.fn(() => expect.unreachable('thrown'))];
    Hooks.setErrorHandler(hook);
    range(0).indexed().subscribe(subscriber({ onNext }));
    expect(onNext.mock.calls).toEqual([[0, 0]]);
    expect(hook).toHaveBeenCalledOnce();
  });

  it('a lifted subscriber that emits beyond demand is caught', () => {
    const twice = letters().lift<string, number>((to) => ({
      ...to,
      onNext: (a, b) => [1, 2].forEach(() => to.onNext(a, b)),
    }));
    twice.test(1).assertValues(['a', 0]).assertError(ProtocolViolationError);
  });
});

describe('bad arguments are refused at assembly, by name', () => {
  const call = (target: object, name: string, ...args: unknown[]) =>
    expect(() => Reflect.apply(Reflect.get(target, name), target, args), name).toThrow(new RegExp(`^${name}: `));

  it('in methods', () => {
    const names = `filter filter1 filter2 map1 map2 scan1 scan2 reduce1 reduce2 doOnNext doOnNext1 doOnNext2 take skip
      takeLast mapAsync1 mapAsync2 reduceByKey reduceByKeyWith mergeJoin biMap forEach compose lift liftToFlowable delay
      timeout onErrorResumeNext onErrorResumeWith onErrorReturn onErrorComplete doOnComplete doOnRequest subscribe`;
    for (const name of names.split(/\s+/)) call(letters(), name, 'text');
    for (const name of ['filter', 'filter1', 'filter2', 'mapAsync1', 'forEach'])
      call(letters(), name, String, { x: 1 });
    call(letters(), 'mergeJoin', [], { type: 'right' });
    call(letters(), 'timeout', 1, { fallback: 'text' });
    call(letters(), 'subscribe', { ...subscriber(), onNext: undefined });
  });

  it('in factories', () => {
    for (const name of ['from', 'fromBiPublisher', 'attach']) call(BiFlowable, name, 'text', 1);
    for (const name of ['generate', 'product', 'sparseProduct', 'zip', 'combineLatest', 'lift']) {
      call(BiFlowable, name, [], 'text');
      call(BiFlowable, name, 'text', String);
    }
    call(BiFlowable, 'attach', []);
    call(BiFlowable, 'attach', [], null);
  });
});
