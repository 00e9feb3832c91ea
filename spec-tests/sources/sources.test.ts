import { Completable, Flowable, Maybe, MissingBackpressureError, Single } from 'millrace';
import { describe, expect, it } from 'vitest';
import { noop, upTo } from '../operators/models.js';
import { bang, boom, flush, hooked, recorder, throwing, useVirtualTime } from '../operators/support.js';

useVirtualTime();

describe('create', () => {
  function start(options, demand = 0) {
    let emitter;
    const subscriber = Flowable.create((given) => void (emitter = given), options).test(demand);
    return [subscriber, emitter];
  }

  it.each([
    ['drop', undefined, [0], [1, 2, 3, 4]],
    ['drop', 2, [0, 1, 2], [3, 4]],
    ['latest', undefined, [0, 4], [1, 2, 3]],
    ['latest', 2, [0, 3, 4], [1, 2]],
    ['buffer', 4, [0, 1, 2, 3, 4], []],
  ])('with overflow %s and capacity %s keeps %j', (overflow, capacity, kept, dropped) => {
    const onDrop = recorder();
    const [subscriber, emitter] = start({ overflow, capacity, onDrop }, 1);
    upTo(5).forEach(emitter.onNext);
    emitter.onComplete();
    subscriber.requestMore(9).assertResult(...kept);
    expect(onDrop.calls).toEqual(dropped);
  });

  it.each([
    ['error', 0],
    ['buffer', 1024],
  ])('with overflow %s fails behind %i items, and names the options', (overflow, held) => {
    const [subscriber, emitter] = start({ overflow });
    upTo(2000).forEach(emitter.onNext);
    expect(emitter.cancelled).toBe(true);
    subscriber.requestMore(2000).assertFailure(MissingBackpressureError, ...upTo(held));
    subscriber.assertError(/^create: .*capacity.*overflow/);
  });

  it('shows its demand, and lets the feed wait for more', async () => {
    const [subscriber, emitter] = start({}, 2);
    emitter.onNext(1);
    expect([emitter.demand, await emitter.waitForDemand()]).toEqual([1, true]);
    emitter.onNext(2);
    const woken = recorder();
    emitter.waitForDemand().then(woken);
    await flush();
    expect(woken.calls).toEqual([]);
    subscriber.requestMore(1).cancel();
    await flush();
    expect([woken.calls, await emitter.waitForDemand()]).toEqual([[true], false]);
  });

  it.each([
    ['completion', (_, emitter) => emitter.onComplete()],
    ['an error', (_, emitter) => emitter.onError(boom)],
    ['a cancel', (subscriber) => subscriber.cancel()],
  ])('cleans up once, and aborts its signal, on %s', (_, end) => {
    const cleaned = recorder();
    const [subscriber, emitter] = start();
    emitter.onCleanup(cleaned);
    end(subscriber, emitter);
    subscriber.cancel();
    expect([cleaned.calls.length, emitter.signal.aborted]).toEqual([1, true]);
  });

  it('runs a returned clean-up even if the stream is over by then', async () => {
    const cleaned = recorder();
    Flowable.create(async () => cleaned)
      .test()
      .cancel();
    Flowable.create((emitter) => (emitter.onComplete(), cleaned)).test();
    await flush();
    expect(cleaned.calls).toHaveLength(2);
  });

  it('reports a late onError, but not a late tryOnError', () => {
    const [subscriber, emitter] = start();
    expect([emitter.tryOnError(boom), emitter.tryOnError(boom)]).toEqual([true, false]);
    emitter.onError(bang);
    expect([subscriber.errors, hooked()]).toEqual([[boom], [bang]]);
  });

  it('fails if the feed throws, rejects or gives null', async () => {
    Flowable.create(throwing(boom)).test().assertFailure(boom);
    Flowable.create((emitter) => emitter.onNext(null))
      .test()
      .assertFailure(/^create: null.*mapNotNull/);
    (
      await Flowable.create(() => Promise.reject(boom))
        .test()
        .awaitDone()
    ).assertFailure(boom);
  });

  it('keeps the first outcome of a Single, Maybe or Completable', () => {
    Single.create(({ onSuccess }) => [1, 2].forEach(onSuccess))
      .test()
      .assertResult(1);
    Maybe.create((emitter) => (emitter.onComplete(), emitter.onSuccess(1)))
      .test()
      .assertResult();
    Completable.create((emitter) => (emitter.onComplete(), emitter.onError(boom)))
      .test()
      .assertResult();
    expect(hooked()).toEqual([boom]);
  });
});

describe('generate', () => {
  const count = (n, out) => (out.onNext(n), n + 1);

  it('takes one step for each unit of demand, with a state for each subscriber, and releases the last state', () => {
    const released = recorder();
    const numbers = Flowable.generate(() => 0, count, released);
    numbers.test(3).assertValuesOnly(0, 1, 2).cancel();
    numbers.test(0).cancel();
    numbers.take(1).test().assertResult(0);
    expect(released.calls).toEqual([3, 0, 1]);
  });

  it('steps on until an item comes, and keeps the state if none is returned', () => {
    const step = (rows, out) => void (rows.length === 0 ? out.onComplete() : rows.shift() > 0 && out.onNext('row'));
    Flowable.generate(() => [0, 1, 0, 0, 1], step)
      .test()
      .assertResult('row', 'row');
  });

  it('fails a step that emits twice or throws, behind its item', () => {
    Flowable.generate(noop, (_, out) => [1, 2].forEach(out.onNext))
      .test()
      .assertFailure('only once', 1);
    Flowable.generate(noop, (_, out) => (out.onNext(1), throwing(boom)()))
      .test()
      .assertFailure(boom, 1);
  });

  it('does not release the state under a step that is running', async () => {
    const released = recorder();
    let finish;
    Flowable.generate(
      () => 0,
      () => new Promise((resolve) => (finish = resolve)),
      released,
    )
      .test()
      .cancel();
    await flush();
    expect(released.calls).toEqual([]);
    finish(7);
    await flush();
    expect(released.calls).toEqual([7]);
  });
});

describe('using', () => {
  it.each([
    ['completion', [1], (subscriber) => subscriber.assertResult(1)],
    ['an error', Flowable.error(boom), (subscriber) => subscriber.assertFailure(boom)],
  ])('passes on %s only after an async release', async (_, stream, assertEnd) => {
    let finish;
    const subscriber = Flowable.using(
      noop,
      () => stream,
      () => new Promise((resolve) => (finish = resolve)),
    ).test();
    await flush();
    expect(subscriber.terminated).toBe(false);
    finish();
    assertEnd(await subscriber.awaitDone());
  });

  it('releases, without using, what was acquired after a cancel', async () => {
    const [used, released] = [recorder(), recorder()];
    Flowable.using(async () => 'file', used, released)
      .test()
      .cancel();
    await flush();
    expect([used.calls, released.calls]).toEqual([[], ['file']]);
  });

  it('cancels the stream before it releases', () => {
    const steps = recorder();
    const stream = Flowable.never().doOnCancel(() => steps('cancel'));
    Flowable.using(
      () => 'release',
      () => stream,
      steps,
    )
      .test()
      .cancel();
    expect(steps.calls).toEqual(['cancel', 'release']);
  });

  it('releases if use throws, and not if acquire does', () => {
    const released = recorder();
    Flowable.using(() => 1, throwing(boom), released)
      .test()
      .assertFailure(boom);
    Flowable.using(throwing(boom), () => [], released)
      .test()
      .assertFailure(boom);
    expect(released.calls).toEqual([1]);
  });

  it('loses no error of the release', () => {
    const around = (stream) => Flowable.using(noop, () => stream, throwing(bang)).test();
    around([1]).assertFailure(bang, 1);
    expect(around(Flowable.error(boom)).errors[0].errors).toEqual([boom, bang]);
    around(Flowable.never()).cancel();
    expect(hooked()).toEqual([bang]);
  });
});

describe('paginate', () => {
  it('fetches a page only when the one before is used up and more is wanted', () => {
    const fetched = recorder();
    const pages = Flowable.paginate((key) => (fetched(key), { items: ['a', 'b'], next: (key ?? -1) + 1 })).test(0);
    expect(fetched.calls).toEqual([]);
    pages.requestMore(2);
    expect(fetched.calls).toEqual([undefined]);
    pages.requestMore(1).assertValuesOnly('a', 'b', 'a');
    expect(fetched.calls).toEqual([undefined, 0]);
  });

  it('goes past empty pages, and ends at one without a next', async () => {
    const pages = [{ items: [], next: 1 }, { items: new Set([1]), next: 2 }, { items: [] }];
    (
      await Flowable.paginate(async (at = 0) => pages[at])
        .test()
        .awaitDone()
    ).assertResult(1);
  });

  it('aborts the fetch under way on a cancel', () => {
    const signals = recorder();
    Flowable.paginate((_, { signal }) => (signals(signal), new Promise(noop)))
      .test()
      .cancel();
    expect(signals.calls.map(({ aborted }) => aborted)).toEqual([true]);
  });

  it.each([[undefined], [[1, 2]], [{ items: 'ab' }]])('refuses the page %j', (page) => {
    Flowable.paginate(() => page)
      .test()
      .assertFailure(/^paginate: a page's items must be an array/);
  });
});

it('an async iterator whose result is no object fails the stream', async () => {
  const faulty = { [Symbol.asyncIterator]: () => ({ next: async () => undefined }) };
  const subscriber = Flowable.from(faulty).test();
  await flush();
  subscriber.assertFailure(TypeError);
});
