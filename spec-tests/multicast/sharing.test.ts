import { Completable, Flowable, Maybe, PublishProcessor, Single } from 'millrace';
import { TestPublisher, TestScheduler } from 'millrace/testing';
import { beforeEach, describe, expect, it } from 'vitest';
import { boom, upTo, watchHook } from './support.js';

const takeLost = watchHook();
let upstream, source, runs, scheduler;

beforeEach(() => {
  runs = 0;
  scheduler = new TestScheduler();
  upstream = new TestPublisher();
  source = Flowable.from(upstream).doOnSubscribe(() => runs++);
});

describe('publish', () => {
  it('starts on connect, once', () => {
    const hot = source.publish();
    const subscriber = hot.test();
    expect(runs).toBe(0);
    const connection = hot.connect();
    expect(hot.connect()).toBe(connection);
    upstream.next(1).complete();
    subscriber.assertResult(1);
    expect([runs, connection.disposed]).toEqual([1, true]);
  });

  it('moves at the pace of the slowest subscriber, and holds one prefetch', () => {
    let produced = 0;
    const hot = Flowable.range(0)
      .doOnNext(() => produced++)
      .publish({ prefetch: 8 });
    const [fast, slow] = [hot.test(100), hot.test(2)];
    hot.connect();
    fast.assertValuesOnly(0, 1);
    expect(produced).toBe(8);
    slow.requestMore(1).assertValuesOnly(0, 1, 2);
    fast.assertValuesOnly(0, 1, 2);
    slow.cancel();
    fast.assertValuesOnly(...upTo(100));
    expect(produced).toBeLessThanOrEqual(108);
  });

  it('waits for a newcomer without demand, and holds items while nobody is subscribed', () => {
    const hot = source.publish();
    hot.connect();
    upstream.next(1);
    const first = hot.test();
    const second = hot.test(0);
    upstream.next(2).complete();
    first.assertValuesOnly(1);
    second.requestMore(1).assertResult(2);
    first.assertResult(1, 2);
  });

  it.each([1, 2 ** 31, Number.MAX_SAFE_INTEGER, Infinity])('reads with a prefetch of %d', (prefetch) => {
    Flowable.range(0, 3).share({ prefetch }).test().assertResult(0, 1, 2);
  });

  it('keeps an error behind the items that it holds', () => {
    const subscriber = source.share().test(0);
    upstream.next(1, 2).error(boom);
    subscriber.assertValuesOnly().requestMore(2).assertFailure(boom, 1, 2);
  });

  it('gives late subscribers the end, until it is reset', () => {
    const hot = Flowable.just(1, 2).publish();
    hot.test();
    hot.connect();
    hot.test().assertResult();
    hot.reset();
    const next = hot.test();
    hot.reset();
    next.assertValuesOnly();
    hot.connect();
    next.assertResult(1, 2);
  });

  it('cancels the source with its connection, which cannot end a later one', () => {
    const hot = source.publish();
    const first = hot.connect();
    const orphan = hot.test();
    first.dispose();
    expect(upstream.cancellations).toBe(1);
    const subscriber = hot.test();
    hot.connect();
    first.dispose();
    upstream.next(1);
    subscriber.assertValuesOnly(1);
    orphan.assertValuesOnly();
  });

  it('hands over the connection in time to stop a synchronous source', () => {
    let connection;
    const hot = Flowable.range(0).publish();
    const subscriber = hot.doOnNext((n) => n === 2 && connection.dispose()).test();
    hot.connect({ onConnect: (given) => (connection = given) });
    subscriber.assertValuesOnly(0, 1, 2);
  });

  it('runs the source once for all the branches of a selector, and cancels it with them', () => {
    const subscriber = source.publish((n) => Flowable.merge([n.map((x) => -x), n.filter((x) => x > 1)])).test();
    upstream.next(1, 2);
    subscriber.assertValuesOnly(-1, -2, 2).cancel();
    expect([runs, upstream.subscriberCount]).toEqual([1, 0]);
  });

  it('fails if the selector throws or returns no stream', () => {
    source
      .publish(() => {
        throw boom;
      })
      .test()
      .assertFailure(boom);
    source
      .replay(() => 5)
      .test()
      .assertFailure(/replay: expected a stream/);
    expect(runs).toBe(0);
  });

  it('shares only the last item with publishLast', () => {
    const hot = source.publishLast();
    const early = hot.test();
    hot.connect();
    upstream.next(1, 2);
    early.assertValuesOnly();
    upstream.complete();
    early.assertResult(2);
    hot.test().assertResult(2);
  });
});

describe('an error with no subscriber left', () => {
  it.each(['publish', 'replay', 'publishLast'])('reaches the hook once from %s', (operator) => {
    const hot = source[operator]();
    const connection = hot.connect();
    hot.test().cancel();
    upstream.error(boom);
    hot.test().assertFailure(boom);
    connection.dispose();
    expect(takeLost()).toEqual([boom]);
  });

  it('reaches the hook if the last subscriber leaves a replay before it has caught up', () => {
    const hot = source.replay().refCount();
    const [slow, fast] = [hot.test(0), hot.test()];
    upstream.next(1);
    fast.cancel();
    upstream.error(boom);
    expect(takeLost()).toEqual([]);
    slow.cancel();
    expect(takeLost()).toEqual([boom]);
  });

  it.each(['refCount', 'autoConnect'])('reaches the hook once if it was waiting behind items, with %s', (connect) => {
    const hot = source.publish();
    const subscriber = hot[connect]().test(0);
    upstream.next(1).error(boom);
    expect(takeLost()).toEqual([]);
    subscriber.cancel();
    expect(takeLost()).toEqual([boom]);
  });
});

describe('replay', () => {
  it('reads as far as the fastest subscriber has asked', () => {
    const hot = Flowable.range(0, 10).replay({ size: 2 }).autoConnect();
    const slow = hot.test(1);
    hot.test(5).assertValuesOnly(0, 1, 2, 3, 4);
    hot.test(2).assertValuesOnly(3, 4);
    slow
      .assertValuesOnly(0)
      .requestMore(10)
      .assertResult(...upTo(10));
  });

  it('waits for a subscriber that is `capacity` behind the kept items, and loses none', () => {
    const hot = Flowable.range(0, 100).replay({ size: 2, capacity: 5 });
    const [fast, stalled] = [hot.test(), hot.test(0)];
    hot.connect();
    fast.assertValuesOnly(...upTo(7));
    stalled.requestMore(Infinity).assertResult(...upTo(100));
    fast.assertResult(...upTo(100));
  });

  it('never waits when it keeps everything', () => {
    const hot = Flowable.range(0, 5000).replay().autoConnect(2);
    hot.test(0);
    hot.test().assertValueCount(5000).assertComplete();
  });

  it('forgets items at maxAge, after the end too', () => {
    const hot = source.replay({ maxAge: 100, size: 2, scheduler }).autoConnect();
    hot.test();
    upstream.next(1, 2);
    scheduler.advanceTimeTo(50);
    upstream.next(3).complete();
    scheduler.advanceTimeTo(99);
    hot.test().assertResult(2, 3);
    scheduler.advanceTimeTo(100);
    hot.test().assertResult(3);
    scheduler.advanceTimeTo(150);
    hot.test().assertResult();
  });
});

describe('autoConnect and refCount', () => {
  it('autoConnect connects at its count and stays connected', () => {
    const hot = source.publish().autoConnect(2);
    hot.test().cancel();
    expect(runs).toBe(0);
    hot.test().cancel();
    expect(upstream.subscriberCount).toBe(1);
    source.publish().autoConnect(0);
    expect(runs).toBe(2);
  });

  it('refCount counts only those who are still there', () => {
    const hot = source.publish().refCount(2);
    hot.test().cancel();
    const first = hot.test();
    expect(runs).toBe(0);
    hot.test().cancel();
    expect(upstream.subscriberCount).toBe(1);
    first.cancel();
    expect(upstream.subscriberCount).toBe(0);
  });

  it('refCount keeps the run through its grace period', () => {
    const hot = source.replay().refCount(1, { gracePeriod: 100, scheduler });
    const first = hot.test();
    upstream.next(1);
    first.cancel();
    scheduler.advanceTimeBy(99);
    const second = hot.test().assertValuesOnly(1);
    scheduler.advanceTimeBy(500);
    second.cancel();
    expect([runs, upstream.subscriberCount]).toEqual([1, 1]);
    scheduler.advanceTimeBy(100);
    expect(upstream.subscriberCount).toBe(0);
    hot.test().assertValuesOnly();
    expect(runs).toBe(2);
  });

  it('share runs anew after an end, and stops an endless synchronous source', () => {
    const finite = Flowable.just(1, 2).share();
    finite.concatWith(finite).test().assertResult(1, 2, 1, 2);
    const endless = Flowable.range(0).share();
    endless.take(2).concatWith(endless.take(1)).test().assertResult(0, 1, 0);
    expect(finite.repeat(20_000).count().test().values).toEqual([40_000]);
  });

  it('share gives one new run to several subscribers that retry', () => {
    const processors = [new PublishProcessor(), new PublishProcessor()];
    const shared = Flowable.defer(() => processors[runs++]).share();
    const subscribers = [shared.retry(1).test(), shared.retry(1).test()];
    processors[0].onError(boom);
    processors[1].onNext(1);
    for (const subscriber of subscribers) subscriber.assertValuesOnly(1);
    expect(runs).toBe(2);
  });

  it('refCount replays a completed run for as long as someone is still reading it', () => {
    const hot = source.replay().refCount();
    hot.test(0);
    hot.test();
    upstream.next(1).complete();
    hot.test().assertResult(1);
    expect(runs).toBe(1);
  });
});

describe('cache', () => {
  it.each([
    [Flowable, Flowable.just(1, 2), [1, 2]],
    [Single, Single.just(1), [1]],
    [Maybe, Maybe.empty(), []],
    [Completable, Completable.complete(), []],
  ])('runs stream %# once, and keeps its type', (Type, stream, items) => {
    const cached = stream.doOnSubscribe(() => runs++).cache();
    expect(cached).toBeInstanceOf(Type);
    expect(runs).toBe(0);
    cached.test().assertResult(...items);
    cached.test().assertResult(...items);
    expect(runs).toBe(1);
  });

  it('goes on without subscribers, and replays an error behind the items', () => {
    const cached = source.cache();
    cached.test(0).cancel();
    upstream.next(1, 2);
    const slow = cached.test(1);
    upstream.error(boom);
    slow.assertValuesOnly(1).requestMore(1).assertFailure(boom, 1, 2);
  });
});

it.each([
  [() => source.share({ prefetch: 0 }), /share: prefetch/],
  [() => source.publish(5), /publish: the options/],
  [() => source.publish({}, {}), /publish: the selector/],
  [() => source.replay(1), /replay: the options must be a plain object like \{ size/],
  [() => source.replay({ maxAge: -1 }), /replay: maxAge/],
  [() => source.publish().autoConnect(-1), /autoConnect: the count/],
  [() => source.publish().refCount(0), /refCount: the count/],
  [() => source.publish().refCount(1, { grace: 1 }), /refCount: there is no option "grace"/],
  [() => source.publish().connect(() => {}), /connect: the options/],
])('refuses bad argument %#', (build, message) => expect(build).toThrow(message));
