import { Completable, Flowable, Maybe, MissingBackpressureError, Single } from 'millrace';
import * as rx from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { boom, failingAfter, lostErrors, upTo, watched } from '../support/bridges.js';

const lost = lostErrors();
const all = (observable) => rx.lastValueFrom(observable.pipe(rx.toArray()));

describe('from an RxJS Observable', () => {
  it('subscribes anew for each subscriber, and holds nothing back from unbounded demand', async () => {
    const flowable = Flowable.from(rx.range(0, 5000));
    expect(await flowable.repeat(2).count().toPromise()).toBe(10_000);
  });

  it.each([
    [{}, [0, 1, 2, 3, 4], []],
    [{ overflow: 'drop' }, [0], [1, 2, 3, 4]],
    [{ overflow: 'latest' }, [0, 4], [1, 2, 3]],
    [{ overflow: 'latest', capacity: 2 }, [0, 3, 4], [1, 2]],
  ])('does with the excess as %o says', (options, kept, dropped) => {
    const onDrop = vi.fn();
    const subscriber = Flowable.from(rx.range(0, 5), { ...options, onDrop }).test(1);
    subscriber.requestMore(9).assertResult(...kept);
    expect(onDrop.mock.calls.flat()).toEqual(dropped);
  });

  it('fails past its capacity, behind what it holds, and stops the Observable', () => {
    const subscriber = Flowable.from(rx.range(0, Infinity)).test(0);
    subscriber
      .assertNoErrors()
      .requestMore(Infinity)
      .assertFailure(MissingBackpressureError, ...upTo(1024));
  });

  it('hands over the items before an error', () => {
    const subscriber = Flowable.from(
      rx.concat(
        rx.of(1, 2),
        rx.throwError(() => boom),
      ),
    ).test(0);
    subscriber.assertNoErrors().requestMore(2).assertFailure(boom, 1, 2);
  });

  it('stops an endless synchronous Observable, through its operators', () => {
    const finalize = vi.fn();
    const endless = rx.range(0, Infinity).pipe(
      rx.concatMap((n) => rx.of(n)),
      rx.finalize(finalize),
    );
    Flowable.from(endless).take(3).test().assertResult(0, 1, 2);
    expect(finalize).toHaveBeenCalledOnce();
  });

  it.each(['cancel', 'complete', 'error'])('tears down once after %s', (how) => {
    const teardown = vi.fn();
    let observer;
    const subscriber = Flowable.from(new rx.Observable((given) => ((observer = given), teardown))).test();
    if (how === 'cancel') subscriber.cancel();
    else observer[how](boom);
    expect([teardown.mock.calls.length, observer.closed]).toEqual([1, true]);
  });

  it('leaves Subjects, shared Observables and timers', () => {
    vi.useFakeTimers();
    const subject = new rx.BehaviorSubject(1);
    const subscriber = Flowable.merge([subject, subject.pipe(rx.share()), rx.interval(10)]).test();
    subject.next(2);
    vi.advanceTimersByTime(10);
    subscriber.assertValuesOnly(1, 1, 2, 2, 0).cancel();
    expect([subject.observed, vi.getTimerCount()]).toEqual([false, 0]);
    vi.useRealTimers();
  });

  it('keeps no hold on inner subscriptions that have ended', async () => {
    const subject = new rx.Subject();
    let inner;
    const once = new rx.Observable((observer) => ((inner = new WeakRef(observer)), observer.complete()));
    const subscriber = Flowable.from(subject.pipe(rx.mergeMap(() => once))).test();
    subject.next(1);
    await new Promise(setImmediate);
    gc();
    expect(inner.deref()).toBeUndefined();
    subscriber.cancel();
  });

  it('fails on null, and on a throw from subscribing', () => {
    Flowable.from(rx.of(1, null)).test().assertFailure(TypeError, 1);
    const throwing = new rx.Observable(() => {
      throw boom;
    });
    Flowable.from(throwing).test().assertFailure(boom);
  });

  it('takes any object with the interop method, and reports an error after the cancel', () => {
    const unsubscribe = vi.fn();
    let observer;
    const input = { '@@observable': () => ({ subscribe: (given) => ((observer = given), { unsubscribe }) }) };
    Flowable.from(input).test().cancel();
    observer.error(boom);
    expect([unsubscribe.mock.calls.length, lost.splice(0)]).toEqual([1, [boom]]);
  });
});

describe('rxjs.from', () => {
  it('reads every type of stream', async () => {
    const streams = [Flowable.just(1, 2), Single.just(3), Maybe.empty(), Completable.complete()];
    expect(await all(rx.concat(...streams))).toEqual([1, 2, 3]);
  });

  it('gets the items before an error, synchronously', () => {
    const seen = [];
    rx.from(failingAfter(2)).subscribe({ next: (n) => seen.push(n), error: (error) => seen.push(error) });
    expect(seen).toEqual([0, 1, boom]);
  });

  it('cancels an endless synchronous source', async () => {
    const source = watched();
    expect(await all(rx.from(source.items).pipe(rx.take(3)))).toEqual([0, 1, 2]);
    expect(source).toMatchObject({ count: 3, cancelled: true });
  });

  it('cancels a silent source at once', () => {
    const source = watched(Flowable.never());
    rx.from(source.items).subscribe().unsubscribe();
    expect(source.cancelled).toBe(true);
  });
});

describe('a second copy of the library', () => {
  it('keeps backpressure, and answers to Symbol.observable where that is defined', async () => {
    vi.resetModules();
    Symbol.observable = Symbol('observable');
    try {
      const source = watched((await import('millrace')).Flowable.range(0));
      Flowable.from(source.items).test(2).assertValuesOnly(0, 1);
      expect(source.count).toBe(2);
      expect(source.items[Symbol.observable]().subscribe).toBeTypeOf('function');
    } finally {
      delete Symbol.observable;
    }
  });
});
