import { Flowable } from 'millrace';
import { TestPublisher } from 'millrace/testing';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { upTo } from './models.js';
import { bang, boom, clock, recorder, run, throwing, timesOf, useVirtualTime } from './support.js';

useVirtualTime();
afterEach(() => vi.restoreAllMocks());

describe('retry', () => {
  const attempts = Flowable.just(0).concatWith(Flowable.error(boom));

  it.each([
    ['at once by default', {}, [0, 0, 0, 0, 0]],
    ['after waits that double', { backoff: 100 }, [0, 100, 300, 700, 1500]],
    ['after waits that grow by factor', { backoff: 10, factor: 3 }, [0, 10, 40, 130, 400]],
    ['after waits of at most maxBackoff', { backoff: 100, maxBackoff: 250 }, [0, 100, 300, 550, 800]],
  ])('subscribes again %s', (_, options, times) => {
    expect(timesOf(attempts.retry(4, options))).toEqual(times);
  });

  it('shortens each wait by a random part of jitter', () => {
    vi.spyOn(Math, 'random').mockReturnValueOnce(0).mockReturnValueOnce(0.5).mockReturnValueOnce(1);
    expect(timesOf(attempts.retry(3, { backoff: 100, factor: 1, jitter: 0.5 }))).toEqual([0, 100, 175, 225]);
  });

  it('keeps a finite wait however many retries there have been', () => {
    run(attempts.retry(2000, { backoff: 1, maxBackoff: 5 }).onErrorComplete().count()).assertResult(2001);
  });

  it('retries only errors of a class, or those that pass a test', () => {
    attempts.retry(2, { when: RangeError }).test().assertFailure(boom, 0);
    attempts.retry(2, { when: Error }).test().assertFailure(boom, 0, 0, 0);
    attempts
      .retry(1, { when: (error) => error === boom })
      .test()
      .assertFailure(boom, 0, 0);
  });

  it('keeps both errors if the test throws', () => {
    expect(attempts.retry(1, { when: throwing(bang) }).test().errors[0].errors).toEqual([boom, bang]);
  });

  it('stops waiting on a cancel', () => {
    const subscriber = attempts.retry(1, { backoff: 100 }).test();
    expect(clock.pendingTasks).toBe(1);
    subscriber.cancel();
    expect(clock.pendingTasks).toBe(0);
  });
});

describe('rateLimit', () => {
  it('lets count items through in any stretch of the period', () => {
    expect(timesOf(Flowable.range(0, 5).rateLimit(2, 100))).toEqual([0, 0, 100, 100, 200]);
  });

  it('saves up no allowance while the consumer pauses', () => {
    const subscriber = run(Flowable.range(0).rateLimit(2, 100), 0);
    subscriber.requestMore(9).assertValuesOnly(0, 1).cancel();
  });

  it('slides with the items, not with the clock', () => {
    const source = Flowable.range(0, 4).delaySubscription(90);
    expect(timesOf(source.rateLimit(2, 100))).toEqual([90, 90, 190, 190]);
  });

  it('slows the source, and holds nothing', () => {
    const read = recorder();
    const subscriber = Flowable.range(0).doOnNext(read).rateLimit(3, 100).test();
    clock.advanceTimeBy(150);
    subscriber.assertValuesOnly(...upTo(6)).cancel();
    expect(read.calls).toEqual(upTo(6));
  });
});

describe('without demand', () => {
  it.each(['debounce', 'sample', 'throttleLast', 'throttleFirst', 'throttleLatest'])(
    '%s keeps its latest item, and drops the others',
    (name) => {
      const onDrop = recorder();
      const source = Flowable.interval(10).take(5).concatWith(Flowable.never());
      run(source[name](3, { onDrop }), 0).requestMore(9).assertValuesOnly(4);
      expect(onDrop.calls).toEqual([0, 1, 2, 3]);
    },
  );

  it('interval waits, and does not make up for missed ticks', () => {
    const ticks = run(Flowable.interval(100), 1).requestMore(9).assertValuesOnly(0, 1);
    clock.advanceTimeBy(100);
    ticks.assertValuesOnly(0, 1, 2).cancel();
  });

  it('bufferTime reads nothing', () => {
    const source = new TestPublisher();
    run(Flowable.from(source).bufferTime(10), 0).assertValuesOnly();
    expect(source.requests).toEqual([]);
  });
});

it('a beat does not come twice when its timer fires a little early', () => {
  const scheduler = { now: () => clock.now(), schedule: (task, ms) => clock.schedule(task, Math.max(0, ms - 0.5)) };
  const source = new TestPublisher();
  const batches = Flowable.from(source).bufferTime(10, { scheduler }).test();
  source.next(1);
  clock.advanceTimeTo(9.5);
  source.next(2);
  clock.advanceTimeTo(15);
  source.next(3).complete();
  batches.assertResult([1], [2, 3]);
});
