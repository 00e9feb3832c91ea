import { Flowable, Schedulers, Single } from 'millrace';
import { describe, expect, it } from 'vitest';
import { boom, clock, flush, run, timesOf, useVirtualTime } from './support.js';

useVirtualTime();

describe('a function for backoff', () => {
  const failing = Single.error(boom);

  it('gives each wait, up to maxBackoff', () => {
    const calls = [];
    const backoff = (error, attempt) => (calls.push([error, attempt, clock.now()]), 10 * attempt);
    run(failing.retry(3, { backoff, maxBackoff: 25 })).assertError(boom);
    expect(calls).toEqual([
      [boom, 1, 0],
      [boom, 2, 10],
      [boom, 3, 30],
    ]);
    expect(timesOf(failing.retry(1, { backoff: () => 99, maxBackoff: 25 }).onErrorReturnItem(0))).toEqual([1e7 + 25]);
  });

  it.each([undefined, NaN, -1, '5'])('fails with both errors if it returns %o', (wait) => {
    const [{ errors }] = run(failing.retry(3, { backoff: () => wait })).errors;
    expect(errors).toMatchObject([boom, { message: expect.stringContaining('backoff must return a number') }]);
  });

  it('takes no factor', () => {
    expect(() => failing.retry(1, { backoff: () => 1, factor: 3 })).toThrow('factor does nothing');
  });
});

describe('a rate limit above retry', () => {
  it.each([
    ['start', [0, 0, 10, 10, 20, 20]],
    ['end', [0, 0, 13, 13, 26, 26]],
  ])('counts each attempt from its %s', async (countFrom, expected) => {
    const limit = Schedulers.limit(clock, { rate: 2, period: 10, countFrom });
    const starts = [];
    const call = Single.timer(3)
      .flatMap(() => Single.error(boom))
      .doOnSubscribe(() => starts.push(clock.now()));
    const subscriber = Flowable.range(0, 3)
      .flatMap(() => call.subscribeOn(limit).retry(1).onErrorComplete())
      .test();
    for (let ms = 0; ms < 40; ms++) await flush().then(() => clock.advanceTimeBy(1));
    subscriber.assertResult();
    expect(starts).toEqual(expected);
  });
});
