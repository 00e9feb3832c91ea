import { Flowable, ProtocolViolationError, Single } from 'millrace';
import { verifyPublisher } from 'millrace/tck';
import * as rsocket from 'rsocket-flowable';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { boom, expectOk, failingAfter, lostErrors, quick, upTo, watched } from '../support/bridges.js';

lostErrors();

// rsocket-flowable answers misuse with a warning.
beforeEach(() => void vi.spyOn(console, 'warn'));
afterEach(() => expect(console.warn).not.toHaveBeenCalled());

const range = (n) => rsocket.Flowable.just(...upTo(n));
const toRSocket = (source, max) => new rsocket.Flowable((subscriber) => source.subscribe(subscriber), max);

describe('from rsocket-flowable', () => {
  it('keeps the rules, even those that its source breaks', async () => {
    expectOk(await verifyPublisher({ ...quick, strict: true, createPublisher: (n) => Flowable.from(range(n)) }));
  });

  it('takes unbounded demand, at once or after some', () => {
    Flowable.from(range(3)).test().assertResult(0, 1, 2);
    Flowable.from(range(3)).test(1).assertValuesOnly(0).requestMore(Infinity).assertResult(0, 1, 2);
  });

  it('takes unbounded demand from a stream with the limit of the RSocket protocol', () => {
    const requests = [];
    const source = Flowable.range(0, 3).doOnRequest((n) => requests.push(n));
    Flowable.from(toRSocket(source, 2 ** 31 - 1))
      .test()
      .assertResult(0, 1, 2);
    expect(requests).toEqual([2 ** 31 - 1]);
  });

  it('blames a stream with any other limit, which rebatchRequests can keep to', () => {
    const limited = Flowable.from(toRSocket(Flowable.range(0, 20), 8));
    limited.test().assertFailure(ProtocolViolationError);
    limited
      .rebatchRequests(7)
      .test()
      .assertResult(...upTo(20));
  });

  it('does not grow the stack, one request at a time', async () => {
    let count = 0;
    await Flowable.from(range(20_000))
      .rebatchRequests(1)
      .forEach(() => void count++);
    expect(count).toBe(20_000);
  });

  it('passes errors on', () => {
    Flowable.from(rsocket.Flowable.error(boom)).test().assertFailure(boom);
  });

  it('reads a Single of theirs as a promise', async () => {
    expect(await Single.fromCallable(() => rsocket.Single.of(1)).toPromise()).toBe(1);
  });
});

describe('to rsocket-flowable', () => {
  it('passes demand and a cancel through its operators', () => {
    const [source, seen] = [watched(), []];
    let subscription;
    toRSocket(source.items)
      .map((n) => 2 * n)
      .take(3)
      .subscribe({ onSubscribe: (given) => (subscription = given), onNext: (n) => seen.push(n) });
    subscription.request(2);
    expect([seen, source.count]).toEqual([[0, 2], 2]);
    subscription.request(Number.MAX_SAFE_INTEGER);
    expect([seen, source.count, source.cancelled]).toEqual([[0, 2, 4], 3, true]);
  });

  it('hands over the items before an error', () => {
    Flowable.from(toRSocket(failingAfter(2)))
      .test()
      .assertFailure(boom, 0, 1);
  });
});
