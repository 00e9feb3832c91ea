import { Completable, Flowable, Schedulers, Single } from 'millrace';
import { TestPublisher } from 'millrace/testing';
import { describe, expect, it } from 'vitest';
import { upTo } from '../operators/models.js';
import { boom, clock, hooked, run, useVirtualTime } from '../operators/support.js';

useVirtualTime();

const chain = (first, length, extend) => upTo(length).reduce(extend, first);
const buried = (source) => chain(Flowable.from(source), 5000, (stream) => stream.hide());

describe('a pipeline deeper than the stack', () => {
  it('may recurse through defer and concatWith', () => {
    const from = (n) => Flowable.just(n).concatWith(Flowable.defer(() => from(n + 1)));
    from(0)
      .take(1000)
      .test()
      .assertResult(...upTo(1000));
  });

  it.each([
    ['at once', (n) => Single.just(n)],
    ['after a promise', (n) => Single.fromCallable(async () => n)],
  ])('may recurse through flatMap %s', async (_, step) => {
    const countDown = (n) => step(n).flatMap(() => (n === 0 ? Single.just('done') : countDown(n - 1)));
    expect(await countDown(10_000).toPromise()).toBe('done');
  });

  it('may be built in a loop', () => {
    const done = [];
    const step = (n) => Completable.fromAction(() => done.push(n));
    chain(Completable.complete(), 5000, (work, n) => work.andThen(step(n)))
      .test()
      .assertResult();
    expect(done).toEqual(upTo(5000));
  });

  it.each([
    ['share', (stream) => stream.share()],
    ['cache', (stream) => stream.cache()],
    ['publish with a selector', (stream) => stream.publish((shared) => shared)],
    ['groupBy', (stream) => stream.groupBy(() => 0).flatMap((group) => group)],
  ])('may be a thousand calls of %s', (_, extend) => {
    chain(Flowable.just(1, 2), 1000, (stream) => extend(stream))
      .test()
      .assertResult(1, 2);
  });

  it('keeps to demand, and passes a cancel up', () => {
    const read = [];
    const subscriber = buried(Flowable.range(0).doOnNext((n) => read.push(n))).test(2);
    subscriber.requestMore(1);
    subscriber.assertValuesOnly(0, 1, 2);
    expect(read).toEqual([0, 1, 2]);

    const source = new TestPublisher();
    buried(source).test().cancel();
    expect(source.cancellations).toBe(1);
  });

  it('stops an endless source', () => {
    buried(Flowable.range(0))
      .takeWhile((n) => n < 3)
      .test()
      .assertResult(0, 1, 2);
  });

  it('fails behind its items, without demand', () => {
    buried(Flowable.just(1).concatWith(Flowable.error(boom)))
      .test(1)
      .assertFailure(boom, 1);
  });

  it('hands an error that a cancel has overtaken to the hook', () => {
    const source = Flowable.create((emitter) => {
      emitter.onNext(1);
      emitter.onError(boom);
    });
    chain(source, 100, (stream) => stream.hide())
      .takeWhile(() => false)
      .test()
      .assertResult();
    expect(hooked()).toEqual([boom]);
  });
});

describe('a stream that holds the only place on a limited scheduler', () => {
  const numbers = Flowable.range(0, 300);

  it.each([
    ['observeOn below', (one) => numbers.subscribeOn(one).observeOn(one)],
    ['observeOn above', (one) => numbers.observeOn(one).subscribeOn(one)],
    ['a delay', (one) => numbers.subscribeOn(one).share().delay(1, { scheduler: one })],
    ['unsubscribeOn', (one) => Flowable.range(0).subscribeOn(one).unsubscribeOn(one).take(300)],
    [
      'inner streams',
      (one) =>
        Flowable.just(numbers.subscribeOn(one))
          .concatMap((inner) => inner)
          .subscribeOn(one),
    ],
  ])('may use it for %s too', (_, build) => {
    run(build(Schedulers.limit(clock, { concurrency: 1 }))).assertResult(...upTo(300));
  });

  it('still keeps other streams and tasks waiting', () => {
    const one = Schedulers.limit(clock, { concurrency: 1 });
    const started = [];
    Flowable.never().subscribeOn(one).observeOn(one).test();
    Completable.fromAction(() => started.push('stream'))
      .subscribeOn(one)
      .test();
    one.schedule(() => started.push('task'));
    clock.advanceTimeBy(1000);
    expect(started).toEqual([]);
  });
});
