import { Flowable, Hooks, ProtocolViolationError, UndeliverableError } from 'millrace';
import { TestPublisher, TestSubscriber } from 'millrace/testing';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';

let lost;

beforeEach(() => {
  lost = [];
  Hooks.setErrorHandler((error) => lost.push(error.cause));
});

afterEach(() => {
  Hooks.reset();
  vi.restoreAllMocks();
});

const idle = { onSubscribe() {}, onNext() {}, onError() {}, onComplete() {} };
const inert = { request() {}, cancel() {} };
const boom = new Error('boom');
const raise = () => {
  throw boom;
};

describe('an outside Subscriber', () => {
  test.each([0, -1, NaN, 1.5, -Infinity, '1', undefined])('that requests %s gets a RangeError naming 3.9', (n) => {
    const source = new TestPublisher();
    Flowable.from(source).test(0).requestMore(n).assertError(RangeError).assertError('3.9');
    expect(source).toMatchObject({ cancellations: 1, requests: [] });
  });

  test('gets that error only after the onNext in which it asked has returned', () => {
    const log = [];
    let subscription;
    Flowable.range(1, 5).subscribe({
      ...idle,
      onSubscribe: (given) => (subscription = given).request(5),
      onNext: (n) => (subscription.request(0), log.push(n)),
      onError: (error) => log.push(error.name),
    });
    expect(log).toEqual([1, 'RangeError']);
  });

  test('gets nothing inside its onSubscribe, not even a seed', () => {
    const log = [];
    Flowable.just(1)
      .scan((total, n) => total + n, 10)
      .subscribe({
        ...idle,
        onSubscribe: (given) => (given.request(2), log.push('asked')),
        onNext: (n) => log.push(n),
      });
    expect(log).toEqual(['asked', 10, 11]);
  });

  test('has unbounded demand from MAX_SAFE_INTEGER on', () => {
    const source = new TestPublisher();
    Flowable.from(source).test(0).requestMore(Number.MAX_SAFE_INTEGER);
    expect(source.requests).toEqual([Infinity]);
  });

  test.each(['onSubscribe', 'onNext'])(
    'that throws from %s counts as cancelled, and its error is reported',
    (method) => {
      const onCancel = vi.fn();
      const onError = vi.fn();
      Flowable.range(1)
        .doOnCancel(onCancel)
        .subscribe({ ...idle, onSubscribe: (given) => given.request(9), onError, [method]: raise });
      expect([onCancel.mock.calls.length, onError.mock.calls.length, lost]).toEqual([1, 0, [boom]]);
    },
  );

  test('that lacks a method is refused by name', () => {
    expect(() => Flowable.just(1).subscribe({ ...idle, onError: undefined })).toThrow(/onError must be a function/);
    expect(() => Flowable.just(1).subscribe(null)).toThrow(TypeError);
  });
});

describe('an outside Publisher', () => {
  const BREACHES = [
    ['1.1', (s) => (s.onSubscribe(inert), s.onNext(1), s.onNext(2), s.onNext(3))],
    ['1.9', (s) => s.onNext(1)],
    ['1.9', (s) => s.onComplete()],
    ['1.9', raise],
    ['2.12', (s) => (s.onSubscribe(inert), s.onSubscribe(inert))],
    ['2.13', (s) => s.onSubscribe(null)],
    ['3.16', (s) => s.onSubscribe({ ...inert, request: raise })],
  ];

  test.each(BREACHES)('that breaks rule %s fails the stream with its name', (rule, subscribe) => {
    const { errors } = Flowable.from({ subscribe }).test(2).assertError(ProtocolViolationError).assertError(rule);
    expect(errors[0].rule).toBe(rule);
  });

  test('that signals after its end is reported, and the subscriber sees nothing of it', () => {
    const source = new TestPublisher({ compliant: false });
    const subscriber = Flowable.from(source).test();
    source.complete().next(1).error(boom);
    subscriber.assertResult().assertNoErrors();
    expect(lost.map((error) => error.rule ?? error)).toEqual(['1.7', boom, '1.7']);
  });

  test('may go on for a while after a cancel, unheard', () => {
    const source = new TestPublisher({ compliant: false });
    const subscriber = Flowable.from(source).take(1).test();
    source.next(1, 2, 3).complete();
    subscriber.assertResult(1);
    expect(lost).toEqual([]);
  });

  test('that emits null fails the stream with a pointer to mapNotNull', () => {
    const source = new TestPublisher();
    const subscriber = Flowable.from(source).test();
    expect(() => source.next(undefined, null)).toThrow(TypeError);
    subscriber.assertFailure(/from: null.*mapNotNull/, undefined);
    expect(source.cancellations).toBe(1);
  });

  test('that would recurse in request does not overflow the stack', async () => {
    let n = 0;
    const naive = {
      subscribe: (s) => s.onSubscribe({ ...inert, request: () => (n++ < 1e5 ? s.onNext(n) : s.onComplete()) }),
    };
    let last;
    for await (last of Flowable.from(naive).rebatchRequests(1));
    expect(last).toBe(1e5);
  });
});

describe('an error with nowhere to go', () => {
  test('is a warning by default', () => {
    Hooks.reset();
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    Flowable.create((emitter) => (emitter.onComplete(), emitter.onError(boom))).test();
    expect(warn.mock.calls).toEqual([[expect.any(UndeliverableError)]]);
    expect(warn.mock.calls[0][0].cause).toBe(boom);
  });

  test('includes one that waited behind items when the subscriber cancelled', () => {
    Flowable.create((emitter) => (emitter.onNext(1), emitter.onError(boom)))
      .test(0)
      .assertNoErrors()
      .cancel();
    expect(lost).toEqual([boom]);
  });

  test('does not include the AbortError of work that was cancelled', async () => {
    const work = ({ signal }) =>
      new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
    Flowable.fromCallable(work).test().cancel();
    await new Promise(setImmediate);
    expect(lost).toEqual([]);
  });
});

describe('TestSubscriber', () => {
  test.each([
    ['assertValues', [1], /Expected the items \[1\], but got \[1, 2\] and completion/],
    ['assertNoValues', [], /items \[\]/],
    ['assertValueCount', [3], /3 items/],
    ['assertNotComplete', [], /no completion/],
    ['assertError', [RangeError], /an error matching RangeError/],
    ['assertValuesOnly', [1, 2], /no terminal signal/],
    ['assertFailure', ['boom', 1, 2], /an error matching boom/],
  ])('%s can fail, and says what came', (method, args, message) => {
    const subscriber = Flowable.just(1, 2).test();
    expect(() => subscriber[method](...args)).toThrow(message);
  });

  test('tells errors apart by class, predicate, text, pattern and value', () => {
    const failed = Flowable.error(new RangeError('too far')).test();
    for (const fits of [
      RangeError,
      Error,
      (error) => error.name === 'RangeError',
      'far',
      /^too/,
      new RangeError('too far'),
    ]) {
      failed.assertError(fits);
    }
    for (const misfit of [TypeError, () => false, 'near', /^far/, new TypeError('too far')]) {
      expect(() => failed.assertError(misfit)).toThrow(/Expected an error/);
    }
    expect(() => failed.assertNoErrors()).toThrow(/RangeError: too far/);
    expect(() => failed.assertComplete()).toThrow(/completion/);
  });

  test('compares items by structure', () => {
    const make = (n) => ({ list: [n], map: new Map([[1, n]]), date: new Date(n) });
    const subscriber = Flowable.just(make(1)).test().assertResult(make(1));
    for (const key of ['list', 'map', 'date']) {
      expect(() => subscriber.assertValues({ ...make(1), [key]: make(2)[key] })).toThrow(/Expected the items/);
    }
  });

  test('fails any assertion once the protocol has been broken', () => {
    const source = new TestPublisher({ compliant: false });
    const subscriber = new TestSubscriber(0);
    source.subscribe(subscriber);
    source.next(1);
    expect(() => subscriber.assertValues(1)).toThrow(/rule 1\.1/);
  });
});
