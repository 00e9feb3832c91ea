import { Flowable } from 'millrace';
import { TestPublisher } from 'millrace/testing';
import { describe, expect, it } from 'vitest';
import { same } from './models.js';
import { bang, boom, clock, flush, hooked, recorder, run, useVirtualTime } from './support.js';

useVirtualTime();

describe('mapAsync', () => {
  /** Maps 0, 1, 2 and so on through calls that the test settles by hand. */
  function start(count, options, demand) {
    const calls = [];
    const call = (_item, context) => new Promise((resolve, reject) => calls.push({ resolve, reject, context }));
    return [Flowable.range(0, count).mapAsync(call, options).test(demand), calls];
  }

  it('runs one call at a time by default, and numbers them', async () => {
    const [, calls] = start(3);
    calls[0].resolve('a');
    await flush();
    expect(calls.map(({ context }) => context.index)).toEqual([0, 1]);
  });

  it('keeps the order, and counts a waiting result against concurrency', async () => {
    const [results, calls] = start(3, { concurrency: 2 });
    calls[1].resolve('b');
    await flush();
    expect([results.values, calls.length]).toEqual([[], 2]);
    calls[0].resolve('a');
    await flush();
    expect([results.values, calls.length]).toEqual([['a', 'b'], 3]);
  });

  it('gives results as they are ready without ordered', async () => {
    const [results, calls] = start(2, { concurrency: 2, ordered: false });
    calls[1].resolve('b');
    calls[0].resolve('a');
    (await results.awaitDone()).assertResult('b', 'a');
  });

  it('fails behind the earlier results, and aborts the later calls', async () => {
    const [results, calls] = start(9, { concurrency: 3 });
    calls[1].reject(boom);
    await flush();
    calls[0].resolve('a');
    (await results.awaitDone()).assertFailure(boom, 'a');
    expect(calls.map(({ context }) => context.signal.aborted)).toEqual([false, false, true]);
  });

  it('gathers the errors with delayError', async () => {
    const [results, calls] = start(3, { concurrency: 3, delayError: true });
    calls[0].reject(boom);
    calls[1].resolve('b');
    calls[2].reject(bang);
    expect((await results.awaitDone()).assertFailure(AggregateError, 'b').errors[0].errors).toEqual([boom, bang]);
  });

  it('after a cancel, reports a failure but not the abort that it asked for', async () => {
    const [results, calls] = start(2, { concurrency: 2 });
    results.cancel();
    calls[0].reject(calls[0].context.signal.reason);
    calls[1].reject(boom);
    await flush();
    expect(hooked()).toEqual([boom]);
  });

  it('refuses null', async () => {
    (
      await Flowable.just(1)
        .mapAsync(async () => null)
        .test()
        .awaitDone()
    ).assertFailure(/^mapAsync: null/);
  });
});

describe('exhaustMap', () => {
  it('drops the items that come while an inner stream runs, and numbers the others', () => {
    const onDrop = recorder();
    const busy = (n, index) => Flowable.just([n, index]).delay(25);
    run(Flowable.interval(10).take(5).exhaustMap(busy, { onDrop })).assertResult([0, 0], [3, 1]);
    expect(onDrop.calls).toEqual([1, 2, 4]);
  });

  it('goes on after a failed inner stream with delayError', () => {
    Flowable.just(Flowable.error(boom), [1]).exhaustMap(same, { delayError: true }).test().assertFailure(boom, 1);
  });
});

it('switchMap cancels the old stream before it makes the new one', () => {
  const steps = recorder();
  const work = (n) => (steps(`start ${n}`), Flowable.never().doOnCancel(() => steps(`stop ${n}`)));
  Flowable.just(1, 2).switchMap(work).test();
  expect(steps.calls).toEqual(['start 1', 'stop 1', 'start 2']);
});

it('switchMap loses no item of a stream that it switched to while emitting', () => {
  const [outer, batches] = [new TestPublisher(), new TestPublisher()];
  const second = Flowable.from(batches).concatMap(same);
  const switchAtLast = (n) => n === 4 && outer.next(second);
  const items = Flowable.from(outer).switchMap(same).doOnNext(switchAtLast).test(4);
  outer.next(Flowable.range(1, 4).delaySubscription(1));
  clock.advanceTimeBy(1);
  items.requestMore(1);
  batches.next([5, 6, 7]);
  items.requestMore(9).assertValuesOnly(1, 2, 3, 4, 5, 6, 7);
});

describe('an error that waits behind items', () => {
  const failing = Flowable.just(1).concatWith(Flowable.error(boom));

  it('goes to the hook once if the last item brings a cancel', () => {
    run(failing.observeOn(clock).take(1)).assertResult(1);
    expect(hooked()).toEqual([boom]);
  });

  it('waits for those that delay holds for a stream', () => {
    run(failing.delay(() => Flowable.timer(10))).assertFailure(boom, 1);
  });
});

it.each([
  ['zip', (source) => Flowable.zip([[1], source], { prefetch: 4 })],
  ['sequenceEqual', (source) => Flowable.sequenceEqual([1], source, { prefetch: 4 })],
])('%s asks a later source for no more than prefetch', (_, combine) => {
  const source = new TestPublisher();
  combine(source).test();
  expect(source.demand).toBe(4);
});

it('switchMap does not hear the end of an inner stream whose clean-up has switched it', () => {
  const [outer, first, second] = [new TestPublisher(), new TestPublisher(), new TestPublisher()];
  const moveOn = () => outer.next(second).complete();
  const subscriber = Flowable.switchOnNext(outer).test();
  outer.next(Flowable.from(first).doFinally(moveOn).take(1));
  first.next(1);
  second.next(2).complete();
  subscriber.assertResult(1, 2);
});
