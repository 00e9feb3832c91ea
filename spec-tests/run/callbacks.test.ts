import { BiFlowable, Completable, Flowable, Hooks, Maybe, Single } from 'millrace';
import { encodeJsonLines } from 'millrace/formats';
import { externalReduceByKey } from 'millrace/node';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { tuning } from '../../src/fusion/profile.js';
import { boom, flush, hooked, useVirtualTime } from '../operators/support.js';

useVirtualTime();

const numbers = Flowable.range(0, 3);
const pairs = numbers.indexed();
const failed = Flowable.error(new Error());
const usual = { ...tuning };
afterEach(() => Object.assign(tuning, usual));

// prettier-ignore
const ANSWERS = [
  ...'filter takeWhile takeUntil skipWhile all any distinct distinctUntilChanged groupBy toMap toMultimap min max minBy maxBy sorted sortedBy toSortedList repeatUntil'
    .split(' ').map((name) => [name, (fn) => numbers[name](fn)]),
  ...['filter', 'filter1', 'filter2'].map((name) => [name, (fn) => pairs[name](fn)]),
  ['filter', (fn) => numbers.filter(fn, { onDrop() {} })],
  ['filter', (fn) => Single.just(1).filter(fn)],
  ['filter', (fn) => Maybe.just(1).filter(fn)],
  ['tryMap', (fn) => numbers.tryMap(fn, () => {})],
  ['sortedBy', (fn) => numbers.sortedBy(Number, fn)],
  ['distinctUntilChanged', (equals) => numbers.distinctUntilChanged(undefined, { equals })],
  ['sequenceEqual', (equals) => Flowable.sequenceEqual(numbers, numbers, { equals })],
  ['mergeSorted', (fn) => Flowable.mergeSorted([numbers, numbers], fn)],
  ['mergeJoin', (compare) => pairs.mergeJoin(pairs, { compare })],
  ['retry', (when) => failed.retry(1, { when })],
  ['onErrorComplete', (when) => failed.onErrorComplete({ when })],
];

describe('a callback whose answer is needed at once', () => {
  it.each(ANSWERS)('fails %s if it returns a promise', (name, build) => {
    const [error] = build(async () => true).test().errors;
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toMatch(new RegExp(`^${name}: .*returned a promise.*mapAsync`));
  });

  it('is caught in compiled code too', () => {
    Object.assign(tuning, { sample: 1, hot: 1 });
    Flowable.range(0, 9)
      .filter((n) => n < 5 || Promise.resolve(false))
      .test()
      .assertFailure(TypeError, 0, 1, 2, 3, 4);
  });

  it('works as the message advises', async () => {
    const odd = numbers.mapAsync(async (n) => ({ n, isOdd: n % 2 === 1 })).filter(({ isOdd }) => isOdd);
    expect(
      await odd
        .map(({ n }) => n)
        .toList()
        .toPromise(),
    ).toEqual([1]);
  });
});

const open = numbers.concatWith(Flowable.never());
const openPairs = BiFlowable.attach(open, 0);

// prettier-ignore
const EFFECTS = [
  ...'doOnNext doAfterNext doOnEach doOnRequest doOnSubscribe'.split(' ').map((name) => [name, (fn) => open[name](fn)]),
  ...['doOnNext', 'doOnNext1', 'doOnNext2'].map((name) => [`${name} of pairs`, (fn) => openPairs[name](fn)]),
  ['doOnComplete', (fn) => numbers.doOnComplete(fn).concatWith(open)],
  ['doOnError', (fn) => failed.doOnError(fn).onErrorResumeWith(open)],
  ['doOnTerminate', (fn) => Completable.complete().doOnTerminate(fn).andThen(open)],
  ['doOnSuccess', (fn) => Single.just(1).doOnSuccess(fn).concatWith(open)],
  ['doOnDiscard', (fn) => open.skip(1).doOnDiscard(fn)],
  ['collect', (fn) => open.collect(Array, fn)],
  ['log', (logger) => open.log('', { logger })],
  ['onFailure', (fn) => open.tryMap(JSON.parse.bind(JSON, '{'), fn)],
  ['onDrop of skip', (onDrop) => open.skip(1, { onDrop })],
  ['onDrop of mapNotNull', (onDrop) => open.mapNotNull(() => null, { onDrop })],
  ['onDrop of takeLast', (onDrop) => open.takeLast(1, { onDrop })],
  ['onDrop of throttleFirst', (onDrop) => open.throttleFirst(9, { onDrop })],
  ['onDrop of pairs', (onDrop) => openPairs.takeLast(1, { onDrop })],
];

describe('a side effect that rejects', () => {
  it.each(EFFECTS)('fails the stream from %s', async (_, build) => {
    let calls = 0;
    const subscriber = build(() => (calls++ === 0 ? Promise.reject(boom) : undefined)).test();
    await flush();
    expect(subscriber.errors).toEqual([boom]);
  });

  it('is not waited for, and goes to the hook after the end', async () => {
    Flowable.just(1)
      .doOnNext(() => Promise.reject(boom))
      .test()
      .assertResult(1);
    await flush();
    expect(hooked()).toEqual([boom]);
  });

  it("reaches subscribe's onError", async () => {
    const errors = [];
    Flowable.just(1)
      .concatWith(Flowable.never())
      .subscribe({ onNext: () => Promise.reject(boom), onError: (error) => errors.push(error) });
    await flush();
    expect(errors).toEqual([boom]);
  });
});

it('a Single that mapAsync is given in place of a promise draws a warning, and is no record for a writer', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const lines = numbers.mapAsync(Single.just).compose(encodeJsonLines());
  await expect(lines.forEach(() => {})).rejects.toThrow('stream, which nothing has run');
  expect(warn.mock.calls).toEqual([[expect.stringContaining('add .toPromise({ signal })')]]);
  warn.mockRestore();
});

describe('a reducer that returns a promise', () => {
  const keyed = BiFlowable.attach(numbers, 'key').flip();
  const last = (stream) => Flowable.from(stream).lastOrError().toPromise();
  const second = (stream) => stream.toFlowable().map(([, result]) => result);

  // prettier-ignore
  const REDUCERS = [
    ['reduce', (fn) => numbers.reduce(fn, 0)],
    ['reduce', (fn) => numbers.reduce(fn)],
    ['reduceWith', (fn) => numbers.reduceWith(Number, fn)],
    ['scan', (fn) => numbers.scan(fn, 0).doOnNext((sum) => void sum.catch?.(() => {}))],
    ['reduceByKey', (fn) => second(keyed.reduceByKey(fn, 0))],
    ['reduceByWindow', (fn) => second(keyed.reduceByWindow({ timeOf: Number, size: 9 }, fn, Number))],
    ['externalReduceByKey', (fn) => second(keyed.to(externalReduceByKey(fn, 0)))],
  ];

  it.each(REDUCERS)('fails %s if it does not await its running value, and works if it does', async (name, build) => {
    await expect(last(build(async (sum, n) => sum + n))).rejects.toThrow(`${name}: the function returned a promise`);
    await expect(last(build(async (sum, n) => (await n, sum + n)))).rejects.toThrow('Await it first');
    await expect(last(build(async (all, n) => ({ ...all, n })))).rejects.toThrow('Await it first');
    expect(await last(build(async (sum, n) => (await sum) + n))).toBe(3);
    expect(await last(build((sum, n) => Promise.resolve(sum).then((total) => total + n)))).toBe(3);
  });

  it('is caught where a seed or `iterate` makes the promise', async () => {
    const seeded = keyed.reduceByKeyWith(
      async () => 0,
      (sum, n) => sum + n,
    );
    await expect(last(second(seeded))).rejects.toThrow('Await it first');
    await expect(last(Flowable.iterate(1, async (n) => n + 1).take(3))).rejects.toThrow('iterate: ');
    expect(await last(Flowable.iterate(1, async (n) => (await n) + 1).take(3))).toBe(3);
  });

  it('is caught in compiled code too', async () => {
    Object.assign(tuning, { sample: 1, hot: 1 });
    await expect(
      last(Flowable.range(0, 9).reduce((sum, n) => (n === 6 ? Promise.resolve(sum) : sum + n), 0)),
    ).rejects.toThrow(TypeError);
  });
});

describe('mapNotNull', () => {
  const lookUp = async (n) => (n === 1 ? n : null);
  afterEach(() => vi.restoreAllMocks());

  it('refuses an async function, with advice that works', async () => {
    numbers
      .mapNotNull(lookUp)
      .test()
      .assertFailure(/^mapNotNull: .*returned a promise.*mapAsync/);
    const found = numbers.mapAsync(async (n) => (await lookUp(n)) ?? undefined).mapNotNull((n) => n);
    expect(await found.toList().toPromise()).toEqual([1]);
  });

  it('passes on the promises of a plain function, and warns once if they give null', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const meant = numbers.mapNotNull((n) => (n === 1 ? lookUp(n) : null)).mapAsync((found) => found);
    expect([await meant.toList().toPromise(), warn.mock.calls]).toEqual([[1], []]);
    numbers
      .mapNotNull((n) => lookUp(n))
      .test()
      .assertValueCount(3);
    await flush();
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^mapNotNull: .* gave null.* \[PROMISE_OF_NULL\]$/)]]);
  });
});

describe('a warning', () => {
  const idle = () => numbers.mapAsync(Single.just).count().toPromise();
  afterEach(() => vi.restoreAllMocks());

  it('can be silenced, or made an error, by its code', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    Hooks.setWarnings({ STREAM_NOT_RUN: 'ignore' });
    expect(await idle()).toBe(3);
    Hooks.setWarnings({ STREAM_NOT_RUN: 'error' });
    await expect(idle()).rejects.toMatchObject({ code: 'STREAM_NOT_RUN' });
    expect(warn).not.toHaveBeenCalled();
  });

  it('with a misspelt code is refused', () => {
    expect(() => Hooks.setWarnings({ STREAM_NOT_RAN: 'ignore' })).toThrow(/no option "STREAM_NOT_RAN".*STREAM_NOT_RUN/);
  });
});
