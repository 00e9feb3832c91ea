import {
  AsyncProcessor,
  BehaviorProcessor,
  BehaviorRelay,
  Completable,
  CompletableSubject,
  Flowable,
  Maybe,
  MaybeSubject,
  MissingBackpressureError,
  MulticastProcessor,
  PublishProcessor,
  PublishRelay,
  Relay,
  ReplayProcessor,
  ReplayRelay,
  Single,
  SingleSubject,
  UnicastProcessor,
} from 'millrace';
import { TestPublisher, TestScheduler } from 'millrace/testing';
import { describe, expect, it } from 'vitest';
import { boom, upTo, watchHook } from './support.js';

const takeLost = watchHook();
const push = (processor, ...items) => items.forEach((item) => processor.onNext(item));

describe.each(
  [PublishProcessor, BehaviorProcessor, ReplayProcessor, AsyncProcessor, MulticastProcessor, UnicastProcessor].map(
    (Processor) => [Processor.name, Processor],
  ),
)('%s', (_name, Processor) => {
  it('refuses null, and goes on', () => {
    const processor = new Processor();
    const subscriber = processor.test();
    for (const method of ['onSubscribe', 'onNext', 'offer', 'onError']) {
      expect(() => processor[method](null)).toThrow(TypeError);
    }
    processor.onNext(undefined);
    processor.onComplete();
    subscriber.assertResult(undefined);
  });

  it('shows its state, and keeps its first outcome', () => {
    const processor = new Processor();
    expect(processor).toBeInstanceOf(Flowable);
    expect(processor).toMatchObject({ hasSubscribers: false, completed: false, failed: false, hasValue: false });
    const subscriber = processor.test();
    expect(processor.hasSubscribers).toBe(true);
    processor.onError(boom);
    const late = new Error('late');
    processor.onNext(1);
    processor.onComplete();
    processor.onError(late);
    subscriber.assertFailure(boom);
    expect(processor).toMatchObject({ hasSubscribers: false, completed: false, failed: true, error: boom, values: [] });
    expect(processor.offer(1)).toBe(false);
    expect(takeLost()).toEqual([late]);
  });

  it('cancels an upstream that goes on, or comes, after it has been ended by hand', () => {
    const [processor, ended, upstream] = [new Processor(), new Processor(), new TestPublisher()];
    upstream.subscribe(processor);
    processor.onComplete();
    upstream.next(1);
    ended.onComplete();
    upstream.subscribe(ended);
    expect([upstream.cancellations, processor.completed]).toEqual([2, true]);
  });
});

describe('PublishProcessor', () => {
  it('takes an offer only when every subscriber is ready', () => {
    const processor = new PublishProcessor();
    expect(processor.offer(0)).toBe(true);
    const [fast, slow] = [processor.test(), processor.test(1)];
    expect([processor.offer(1), processor.offer(2)]).toEqual([true, false]);
    slow.requestMore(1);
    expect(processor.offer(3)).toBe(true);
    fast.assertValuesOnly(1, 3);
  });

  it('fails only the subscriber that is past its capacity, behind its items', () => {
    const processor = new PublishProcessor();
    const [slow, fast] = [processor.test(0), processor.test()];
    push(processor, ...upTo(2000));
    fast.assertValueCount(2000).assertNoErrors();
    slow.requestMore(Infinity).assertFailure(MissingBackpressureError, ...upTo(1024));
  });

  it.each([
    [{ overflow: 'latest' }, [1, 4], [2, 3]],
    [{ overflow: 'drop' }, [1], [2, 3, 4]],
    [{ overflow: 'drop', capacity: 2 }, [1, 2, 3], [4]],
  ])('follows %o, unless a subscriber has a policy of its own', (options, kept, lost) => {
    const dropped = [];
    const processor = new PublishProcessor({ ...options, onDrop: (item) => dropped.push(item) });
    const [slow, patient] = [processor.test(1), processor.onBackpressureBuffer().test(0)];
    push(processor, 1, 2, 3, 4);
    slow.requestMore(9).assertValuesOnly(...kept);
    patient.requestMore(9).assertValuesOnly(1, 2, 3, 4);
    expect(dropped).toEqual(lost);
  });
});

describe('BehaviorProcessor', () => {
  it('starts each subscriber with the current value', () => {
    const processor = new BehaviorProcessor(1);
    const early = processor.test();
    push(processor, 2, 3);
    processor.test().assertValuesOnly(3);
    early.assertValuesOnly(1, 2, 3);
    expect(processor).toMatchObject({ value: 3, hasValue: true, values: [3] });
    expect(new BehaviorProcessor(undefined).hasValue).toBe(true);
    expect(() => new BehaviorProcessor(null)).toThrow(/BehaviorProcessor: null/);
  });

  it('gives a late subscriber only the terminal signal', () => {
    const processor = new BehaviorProcessor(1, { overflow: 'latest' });
    const slow = processor.test(0);
    push(processor, 2, 3);
    processor.onComplete();
    processor.test().assertResult();
    slow.requestMore(5).assertResult(3);
    expect(processor.hasValue).toBe(false);
  });
});

describe('ReplayProcessor', () => {
  it('never overflows while it keeps everything', () => {
    const processor = new ReplayProcessor({ overflow: 'error' });
    const slow = processor.test(0);
    push(processor, ...upTo(3000));
    processor.onError(boom);
    slow.requestMore(3000).assertFailure(boom, ...upTo(3000));
  });

  it('applies the policy to the items that it no longer keeps', () => {
    const processor = new ReplayProcessor({ size: 2, overflow: 'drop', capacity: 1 });
    const slow = processor.test(0);
    push(processor, 1, 2, 3, 4, 5);
    slow.requestMore(9).assertValuesOnly(1, 4, 5);
  });

  it('forgets by age', () => {
    const scheduler = new TestScheduler();
    const processor = new ReplayProcessor({ maxAge: 10, scheduler });
    for (const n of upTo(4)) {
      scheduler.advanceTimeBy(4);
      processor.onNext(n);
    }
    expect(processor.values).toEqual([1, 2, 3]);
    scheduler.advanceTimeBy(10);
    expect(processor.hasValue).toBe(false);
  });
});

it('AsyncProcessor gives the last item on completion, and none on failure', () => {
  const [completing, failing] = [new AsyncProcessor(), new AsyncProcessor()];
  const early = completing.doOnNext(() => completing.onComplete()).test();
  for (const processor of [completing, failing]) push(processor, 1, 2);
  early.assertValuesOnly();
  completing.onComplete();
  failing.onError(boom);
  early.assertResult(2);
  completing.test().assertResult(2);
  failing.test().assertFailure(boom);
  expect(completing.value).toBe(2);
});

describe('MulticastProcessor', () => {
  it('slows its upstream to the slowest subscriber', () => {
    const [processor, upstream] = [new MulticastProcessor({ capacity: 4 }), new TestPublisher()];
    const [fast, slow] = [processor.test(), processor.test(1)];
    upstream.subscribe(processor);
    upstream.next(1, 2, 3, 4);
    expect(upstream.demand).toBe(0);
    fast.assertValuesOnly(1);
    slow.requestMore(3).assertValuesOnly(1, 2, 3, 4);
    expect(upstream.demand).toBeGreaterThan(0);
  });

  it.each([2, Infinity])('ends inside onNext only after the item has gone round, with a demand of %d', (demand) => {
    const processor = new MulticastProcessor();
    const first = processor
      .doOnNext(() => [processor.onComplete(), second.requestMore(1), third.cancel()])
      .test(demand);
    const [second, third] = [processor.test(demand), processor.test(demand)];
    processor.onNext(1);
    first.assertResult(1);
    second.assertResult(1);
    third.assertValuesOnly();
  });

  it('refuses an offer, and fails on a push, beyond its capacity', () => {
    const processor = new MulticastProcessor({ capacity: 2 });
    expect([1, 2, 3].map((n) => processor.offer(n))).toEqual([true, true, false]);
    processor.onNext(4);
    processor.test().assertFailure(/MulticastProcessor.*capacity/, 1, 2);
    expect(processor.failed).toBe(true);
  });
});

describe('UnicastProcessor', () => {
  it('holds items by its policy for one subscriber, and refuses a second', () => {
    const processor = new UnicastProcessor({ capacity: 2, overflow: 'latest' });
    push(processor, 1, 2, 3);
    processor.onComplete();
    expect(processor.completed).toBe(true);
    processor.test().assertResult(2, 3);
    processor.test().assertFailure(/only one subscriber/);
  });

  it('cancels its upstream with its subscriber', () => {
    const [processor, upstream] = [new UnicastProcessor(), new TestPublisher()];
    upstream.subscribe(processor);
    processor.test().cancel();
    expect([upstream.cancellations, processor.offer(1)]).toEqual([1, false]);
  });
});

describe('subjects', () => {
  it.each([
    [SingleSubject, Single, 'onSuccess', [1]],
    [MaybeSubject, Maybe, 'onSuccess', [1]],
    [MaybeSubject, Maybe, 'onComplete', []],
    [CompletableSubject, Completable, 'onComplete', []],
  ])('case %# settles once, for early and late subscribers', async (Subject, Type, method, items) => {
    const subject = new Subject();
    const [early, promise] = [subject.test(), subject.toPromise()];
    expect(subject).toBeInstanceOf(Type);
    subject[method](1);
    subject[method](2);
    subject.onError(boom);
    early.assertResult(...items);
    subject.test().assertResult(...items);
    expect(await promise).toBe(items[0]);
    expect(subject).toMatchObject({ values: items, completed: true, failed: false });
    expect(takeLost()).toEqual([boom]);
  });
});

describe('relays', () => {
  it.each([
    [new PublishRelay(), []],
    [new BehaviorRelay(), [3]],
    [new ReplayRelay({ size: 2 }), [2, 3]],
  ])('case %# outlives the streams that feed it', (relay, kept) => {
    const { accept } = relay;
    const subscriber = relay.test();
    Flowable.just(1).subscribe(accept);
    Flowable.just(2)
      .concatWith(Flowable.error(boom))
      .subscribe({ onNext: accept, onError() {} });
    expect(() => accept(null)).toThrow(TypeError);
    accept(3);
    subscriber.assertValuesOnly(1, 2, 3);
    relay.test().assertValuesOnly(...kept);
    expect([relay.values, relay.onComplete, relay.onError]).toEqual([kept, undefined, undefined]);
  });

  it('has its new value as soon as it accepts one, inside onNext too', () => {
    const counter = new BehaviorRelay(0);
    const increment = () => counter.accept(counter.value + 1);
    counter.subscribe((n) => n === 1 && [increment(), increment()]);
    const subscriber = counter.test();
    increment();
    subscriber.assertValuesOnly(0, 1, 2, 3);
  });

  it('can be extended', () => {
    class DistinctRelay extends Relay {
      accept(item) {
        if (item !== this.value) super.accept(item);
      }
    }
    const relay = new DistinctRelay({ size: 1 });
    const subscriber = relay.test();
    [1, 1, 2].forEach(relay.accept);
    subscriber.assertValuesOnly(1, 2);
    const forgetful = new DistinctRelay();
    forgetful.accept(1);
    expect(forgetful.hasValue).toBe(false);
  });
});
