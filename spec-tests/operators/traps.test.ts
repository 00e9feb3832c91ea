import { Completable, Flowable, MissingBackpressureError, Single } from 'millrace';
import { TestPublisher } from 'millrace/testing';
import { describe, expect, it } from 'vitest';
import { same, upTo } from './models.js';
import { bang, boom, clock, hooked, run, throwing, useVirtualTime } from './support.js';

useVirtualTime();

describe('time never causes an overflow', () => {
  it.each([
    ['bufferTime', (source) => source.bufferTime(5000, { maxSize: 100 }), (batch) => Single.just(batch)],
    ['windowTime', (source) => source.windowTime(5000, { maxSize: 100 }), (window) => window.toList()],
  ])('%s into a slow consumer', (_, cut, toList) => {
    let [read, done, mostAhead] = [0, 0, 0];
    const source = Flowable.range(0, 10_000).doOnNext(() => (mostAhead = Math.max(mostAhead, ++read - done)));
    const batches = cut(source).concatMap((batch) => toList(batch).delay(500));
    const { values } = run(batches.doOnNext((batch) => (done += batch.length))).assertComplete();
    expect(values.flat()).toEqual(upTo(10_000));
    expect(mostAhead).toBeLessThanOrEqual(300);
  });

  it('interval into a slow consumer', () => {
    let [read, done, mostAhead] = [0, 0, 0];
    const ticks = Flowable.interval(1).doOnNext(() => (mostAhead = Math.max(mostAhead, ++read - done)));
    const handled = ticks.concatMap((n) => Single.just(n).delay(500)).doOnNext(() => done++);
    run(handled.take(500)).assertResult(...upTo(500));
    expect(mostAhead).toBeLessThanOrEqual(3);
  });
});

describe('groupBy never hangs', () => {
  const groups = Flowable.range(0, 6000).groupBy(same);
  const count = (group) => group.count();

  it('gives every group to a flatMap that has no stated limit', () => {
    groups.flatMap(count).count().test().assertResult(6000);
    Flowable.merge(groups.map(count)).count().test().assertResult(6000);
  });

  it.each([
    ['flatMap', groups.flatMap(count, { concurrency: 10 })],
    ['concatMap', groups.concatMap(count)],
    ['concatMapEager', groups.concatMapEager(count, { concurrency: 10 })],
  ])('fails at once, with cause and cure, where %s makes progress impossible', (name, counts) => {
    const message = new RegExp(`groupBy: deadlock: ${name} takes no further .* higher concurrency.*maxGroups`);
    counts.test().assertFailure(MissingBackpressureError).assertError(message);
  });

  const three = Flowable.range(0, 3000).groupBy((n) => n % 3);

  it('fails where concatMapEager is full of a later group, and goes through with the cure', () => {
    three
      .concatMapEager(same)
      .test()
      .assertError(MissingBackpressureError)
      .assertError(/groupBy: deadlock: concatMapEager reads no more .* prefetch/);
    three.concatMapEager(same, { prefetch: 1000 }).test().assertValueCount(3000).assertComplete();
  });

  it('does not take a slow group or a slow consumer of concatMapEager for a deadlock', () => {
    const slowly = (stream) => stream.concatMap((n) => Single.just(n).delay(10));
    run(three.concatMapEager((group) => slowly(group).count())).assertResult(1000, 1000, 1000);
    const runs = Flowable.range(0, 3000).groupBy((n) => Math.floor(n / 1000), { maxGroups: 1 });
    run(slowly(runs.concatMapEager(same))).assertResult(...upTo(3000));
  });

  describe.each([
    ['observeOn', (stream) => stream.observeOn(clock)],
    ['delay', (stream) => stream.delay(5000)],
    ['delay by a stream', (stream) => stream.delay(() => Flowable.timer(5000))],
    ['several of them', (stream) => stream.map(same).delay(10).filter(Boolean).observeOn(clock)],
  ])('behind %s', (_, later) => {
    it('keeps the items of the groups that are on their way', () => {
      run(later(three).flatMap(count)).assertResult(1000, 1000, 1000);
      run(later(groups).flatMap(count).count()).assertResult(6000);
    });

    it('passes over the groups that are left out', () => {
      const second = later(three).filter((group) => group.key === 1);
      run(second.flatMap(count)).assertResult(1000);
      run(later(three).take(1).flatMap(count)).assertResult(1000);
    });

    it('still names a deadlock', () => {
      run(later(three).concatMap(count)).assertError(/groupBy: deadlock: concatMap/);
    });
  });

  it('goes through with that cure', () => {
    const few = Flowable.range(0, 6000).groupBy(same, { maxGroups: 10 });
    few.flatMap(count, { concurrency: 10 }).count().test().assertResult(6000);
  });
});

describe('two zipped sources that both fail', () => {
  it('give one error, and the other to the hook', () => {
    const [first, second] = [new TestPublisher(), new TestPublisher({ compliant: false })];
    const zipped = Flowable.zip([first, second]).test();
    first.error(boom);
    second.error(bang);
    expect(zipped.errors).toEqual([boom]);
    expect(hooked()).toEqual([bang]);
  });

  it('give nothing to the hook if the second was cancelled first', () => {
    const zipped = run(
      Flowable.zip([Flowable.error(boom).delaySubscription(1), Flowable.error(bang).delaySubscription(1)]),
    );
    expect([zipped.errors, hooked()]).toEqual([[boom], []]);
  });

  it('give both with delayError', () => {
    const { errors } = Flowable.zip([Flowable.just(1).concatWith(Flowable.error(boom)), Flowable.error(bang)], {
      delayError: true,
    }).test();
    expect(errors[0].errors).toEqual([boom, bang]);
  });
});

it('a function in place of a stream is refused, with the fix', () => {
  const next = () => Completable.complete();
  expect(() => Completable.complete().andThen(next)).toThrow(/^andThen: .*a function.*defer\(\(\) => …\)/);
  expect(() => Flowable.empty().onErrorResumeWith(next)).toThrow(/^onErrorResumeWith: .*a function.*defer/);
});

describe('the stack does not grow with', () => {
  const MILLION = 1_000_000;
  // Not `just`, which is read without being subscribed.
  const one = Flowable.fromCallable(() => 1);
  const inner = () => one;
  const firstLate = (n) => (n === 0 ? one.delay(1) : one);
  const all = Flowable.range(0, MILLION);

  it.each([
    ['flatMap', () => all.flatMap(inner, { concurrency: 2 })],
    ['flatMap whose first inner stream is late', () => all.flatMap(firstLate, { concurrency: 2 })],
    ['concatMap', () => all.concatMap(inner)],
    ['concatMap whose first inner stream is late', () => all.concatMap(firstLate)],
  ])('a million inner streams of %s', (_, stream) => {
    run(stream().count()).assertResult(MILLION);
  });

  /** Fails `times` times, the first of them late if `late` is set. */
  const flaky = (times, late) =>
    Flowable.defer(() => (times-- === 0 ? [1] : late-- > 0 ? Flowable.error(boom).delay(1) : Flowable.error(boom)));

  it('a million retries', () => {
    run(flaky(MILLION, 0).retry()).assertResult(1);
  });

  const MANY = 30_000;
  const many = Flowable.range(0, MANY);

  it.each([
    ['retries after a late one', () => flaky(MANY, 1).retry(), 1],
    ['retryWhen', () => flaky(MANY, 1).retryWhen(same), 1],
    ['repeat', () => one.repeat(MANY), MANY],
    ['repeatWhen', () => one.repeatWhen(same).take(MANY), MANY],
    ['flatMap in turn', () => many.flatMap(firstLate, { concurrency: 1 }), MANY],
    ['concatMapEager', () => many.concatMapEager(firstLate, { concurrency: 2 }), MANY],
    ['switchMap', () => many.switchMap(inner), MANY],
    ['concat', () => Flowable.concat(upTo(MANY).map(firstLate)), MANY],
    ['windows', () => many.window(1).concatMap(same), MANY],
    ['pages', () => Flowable.paginate((n = 1) => ({ items: [n], next: n < MANY ? n + 1 : null })), MANY],
    [
      'dropped items',
      () =>
        many
          .hide()
          .filter(() => false)
          .rebatchRequests(1),
      0,
    ],
  ])('%s', (_, stream, length) => {
    run(stream().count()).assertResult(length);
  });
});

describe('a callback that throws cancels upstream and gives exactly one error', () => {
  const fail = throwing(boom);
  const never = () => Flowable.never();
  // prettier-ignore
  const ONE_CALLBACK = ['map', 'mapNotNull', 'filter', 'takeWhile', 'takeUntil', 'skipWhile', 'distinct', 'scan',
    'distinctUntilChanged', 'doOnNext', 'doAfterNext', 'doOnRequest', 'doOnSubscribe', 'flatMap', 'concatMap',
    'concatMapEager', 'switchMap', 'exhaustMap', 'mapAsync', 'flatMapCompletable', 'concatMapCompletable',
    'switchMapCompletable', 'groupBy', 'delay', 'debounce', 'timeout', 'reduce', 'sum', 'average', 'min', 'maxBy', 'all',
    'any', 'toMap', 'toMultimap', 'sortedBy'];

  it.each([
    ...ONE_CALLBACK.map((name) => [name, (source) => source[name](fail)]),
    ['tryMap', (source) => source.tryMap(throwing(bang), fail)],
    ['collect', (source) => source.collect(Array, fail)],
    ['zipWith', (source) => source.zipWith([1], fail)],
    ['withLatestFrom', (source) => source.withLatestFrom([1], fail)],
    ['combineLatest', (source) => Flowable.combineLatest([[1], source], fail)],
    ['sequenceEqual', (source) => Flowable.sequenceEqual(source, [1], { equals: fail })],
    ['join', (source) => source.join([1], never, never, fail)],
    ['groupJoin', (source) => source.groupJoin([1], never, never, fail)],
    ['bufferToggle', (source) => source.bufferToggle([1], fail)],
    ['windowToggle', (source) => source.windowToggle(Flowable.timer(0), fail)],
    ['onDrop', (source) => source.sample(10, { onDrop: fail })],
    ['meter', (source) => source.meter(({ done }) => done || fail(), { every: 1 })],
  ])('in %s', (_, apply) => {
    const source = new TestPublisher();
    const subscriber = apply(Flowable.from(source)).test();
    source.next(1, 2, 3);
    clock.advanceTimeBy(1);
    expect([subscriber.errors, subscriber.completed, source.subscriberCount]).toEqual([[boom], false, 0]);
  });
});

describe('retryWhen', () => {
  const failing = (times) => {
    let runs = 0;
    return Flowable.defer(() => Flowable.just(++runs).concatWith(runs > times ? [] : Flowable.error(boom)));
  };

  it('asks its control stream before it hands over the error', () => {
    failing(2)
      .retryWhen((errors) => errors.onBackpressureDrop())
      .test()
      .assertResult(1, 2, 3);
  });

  it('completes with its control stream, as in RxJava, even where that has just asked for another run', () => {
    failing(5)
      .retryWhen((errors) => errors.take(2))
      .test()
      .assertResult(1, 2);
  });
});
