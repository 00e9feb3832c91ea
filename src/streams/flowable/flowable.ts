import { OVERFLOW_OPTIONS, type OverflowOptions } from '../../kit/overflow.js';
import { amb } from '../../operators/combining/amb.js';
import { combineLatest } from '../../operators/combining/combine-latest.js';
import { mergeSorted } from '../../operators/combining/merge-sorted.js';
import { sequenceEqual, type SequenceEqualOptions } from '../../operators/combining/sequence-equal.js';
import { zip } from '../../operators/combining/zip.js';
import { concatMapEager } from '../../operators/flattening/concat-map-eager.js';
import { concatMap } from '../../operators/flattening/concat-map.js';
import { flatMap } from '../../operators/flattening/flat-map.js';
import {
  DELAY_ERROR_OPTIONS,
  JOIN_OPTIONS,
  PREFETCH_OPTIONS,
  type DelayErrorOptions,
  type JoinOptions,
  type MergeOptions,
  type PrefetchOptions,
} from '../../operators/flattening/options.js';
import { switchMap } from '../../operators/flattening/switch-map.js';
import type { Comparator } from '../../operators/folding/order.js';
import * as check from '../../protocol/checks.js';
import type { Awaitable } from '../../protocol/promises.js';
import { TIME_OPTIONS, type TimeOptions } from '../../schedulers/default.js';
import { fromCallable, type Callable } from '../../sources/callable.js';
import { interval, type IntervalOptions } from '../../sources/clock.js';
import { create, type Feed, type FlowableEmitter } from '../../sources/create.js';
import { defer } from '../../sources/defer.js';
import {
  fromEvent,
  type EmittedName,
  type EventEmitterLike,
  type EventName,
  type EventOf,
  type EventOptions,
  type EventTargetLike,
} from '../../sources/events.js';
import { generate, type GeneratorStep } from '../../sources/generate.js';
import { toSource, toSources, type FlowableInput, type ItemOf } from '../../sources/input.js';
import { paginate, type PageFetcher } from '../../sources/paginate.js';
import { EMPTY, failing, iterate, just, NEVER, range } from '../../sources/simple.js';
import { using } from '../../sources/using.js';
import {
  after,
  given,
  identity,
  joined,
  mergeOptions,
  streamOfStreams,
  type CombinerOf,
  type Inputs,
  type ItemsOf,
} from '../arguments.js';
import { Single } from '../index.js';
import { Sharing } from './sharing.js';

export interface RangeOptions {
  /** The difference between neighbours. Default: 1. */
  step?: number;
}

/**
 * A stream of any number of items, which come only as they are requested. It is cold: each subscriber runs it anew.
 * @privateRemarks
 * This file has the ways to make one; the methods are in the classes that it extends, one for each family.
 */
export class Flowable<out T> extends Sharing<T> {
  /**
   * Converts a Publisher, array, iterable, async iterable, promise, readable stream or Observable.
   * @example Flowable.from(new Set([1, 2])); // → 1, 2
   * @remarks Reads only on demand. An Observable cannot be slowed, so `options` says what to do with its excess.
   */
  static from<T>(input: FlowableInput<T>, options?: OverflowOptions<T>): Flowable<T> {
    return new Flowable(toSource('from', input, check.options('from', options, OVERFLOW_OPTIONS)));
  }

  /**
   * Emits its arguments.
   * @example Flowable.just('a', 'b'); // → 'a', 'b'
   * @remarks Emits on demand.
   */
  static just<T>(...items: T[]): Flowable<T>;
  static just<Items extends unknown[]>(...items: Items): Flowable<Items[number]>;
  static just<T>(...items: T[]): Flowable<T> {
    return new Flowable(just('just', items));
  }

  /**
   * Emits `count` numbers from `start` on; without a count, it never ends.
   * @example Flowable.range(10, 3, { step: -5 }); // → 10, 5, 0
   * @remarks Emits on demand.
   */
  static range(start: number, count = Infinity, options?: RangeOptions): Flowable<number> {
    const { step = 1 } = check.options('range', options, { step: check.finite });
    return new Flowable(range(check.finite('range', start, 'the start'), check.count('range', count), step));
  }

  /**
   * Emits `first`, and then without end what `next` makes of the item before.
   * @example Flowable.iterate(1, (n) => n * 2).take(4); // → 1, 2, 4, 8
   * @remarks Calls `next` on demand.
   */
  static iterate<T>(first: T, next: (previous: T) => T): Flowable<T> {
    return new Flowable(iterate(given('iterate', [first]), check.callback('iterate', next)));
  }

  /**
   * Completes at once.
   * @example Flowable.empty(); // → nothing
   * @remarks Needs no demand.
   */
  static empty<T = never>(): Flowable<T> {
    return new Flowable(EMPTY);
  }

  /**
   * Never signals.
   * @example Flowable.never().timeout(10); // → TimeoutError
   * @remarks Ignores demand.
   */
  static never<T = never>(): Flowable<T> {
    return new Flowable(NEVER);
  }

  /**
   * Fails at once, with an error or with what a function makes for each subscriber.
   * @example Flowable.error(() => new RangeError('too far')); // → RangeError
   * @remarks Needs no demand.
   */
  static error<T = never>(error: unknown): Flowable<T> {
    return new Flowable(failing(error));
  }

  /**
   * Makes the stream anew for each subscriber.
   * @example Flowable.defer(() => [1, 2]); // → 1, 2
   * @remarks Passes demand through.
   */
  static defer<T>(create: () => FlowableInput<T>): Flowable<T>;
  static defer<I extends FlowableInput<unknown>>(create: () => I): Flowable<ItemOf<I>>;
  static defer<T>(create: () => FlowableInput<T>): Flowable<T> {
    return new Flowable(defer('defer', check.callback('defer', create)));
  }

  /**
   * Calls a function, which may be async, for each subscriber, and emits its result.
   * @example Flowable.fromCallable(async () => 1); // → 1
   * @remarks Calls it on subscription, and holds the result until it is requested.
   */
  static fromCallable<T>(fn: Callable<T>): Flowable<T> {
    return new Flowable(fromCallable('fromCallable', check.callback('fromCallable', fn)));
  }

  /**
   * Runs a state machine, with state that is made and released for each subscriber. All three functions may be async.
   * @example Flowable.generate<number, number>(() => 1, (n, out) => (n > 3 ? out.onComplete() : (out.onNext(n), n + 1))); // → 1, 2, 3
   * @remarks Takes one step for each unit of demand, and another for a step that emits nothing.
   */
  static generate<S, T>(
    createState: () => Awaitable<S>,
    step: GeneratorStep<S, T>,
    release?: (state: S) => unknown,
  ): Flowable<T> {
    check.callback('generate', createState, 'createState');
    check.callback('generate', step, 'step');
    return new Flowable(generate(createState, step, check.optionalCallback('generate', release, 'release')));
  }

  /**
   * Wraps a source that pushes. `feed` may return a clean-up function, or be async and wait for demand.
   * @example Flowable.create<number>((emitter) => [1, 2].forEach(emitter.onNext)).take(2); // → 1, 2
   * @remarks Holds `capacity` items beyond demand, by default 1024, and then does as `overflow` says.
   */
  static create<T>(feed: Feed<FlowableEmitter<T>>, options?: OverflowOptions<T>): Flowable<T> {
    check.callback('create', feed);
    return new Flowable(create('create', check.options('create', options, OVERFLOW_OPTIONS), feed));
  }

  /**
   * Emits the events of an `EventTarget`, or the first argument of each event of an `EventEmitter`. It never completes.
   * @example Flowable.fromEvent(AbortSignal.abort(), 'abort').takeFor(10); // → nothing
   * @remarks Holds `capacity` events beyond demand, by default 1024, and then does as `overflow` says.
   */
  static fromEvent<Target extends EventTargetLike, Name extends EventName<Target>>(
    target: Target,
    name: Name,
    options?: EventOptions<EventOf<Target, Name>>,
  ): Flowable<EventOf<Target, Name>>;
  static fromEvent<
    T = unknown,
    Emitter extends EventEmitterLike | EventTargetLike = EventEmitterLike | EventTargetLike,
  >(emitter: Emitter, name: EmittedName<Emitter>, options?: EventOptions<T>): Flowable<T>;
  static fromEvent<T>(target: object, name: string | symbol, options?: EventOptions<T>): Flowable<T> {
    const checks = { ...OVERFLOW_OPTIONS, capture: check.flag, passive: check.flag };
    return new Flowable(fromEvent(target, name, check.options('fromEvent', options, checks)));
  }

  /**
   * Acquires a resource for each subscriber, runs a stream on it, and releases it however that ends.
   * @example Flowable.using(async () => [1, 2], (rows) => rows, async () => console.log('closed')); // → 1, 2
   * @remarks Passes demand through. The terminal signal waits for an async release.
   */
  static using<R, T>(
    acquire: () => Awaitable<R>,
    use: (resource: R) => FlowableInput<T>,
    release: (resource: R) => unknown,
  ): Flowable<T> {
    check.callback('using', acquire, 'acquire');
    check.callback('using', use, 'use');
    check.callback('using', release, 'release');
    return new Flowable(using('using', acquire, use, (resource) => release(resource)));
  }

  /**
   * Emits the items of page after page, until one names no `next`.
   * @example Flowable.paginate<number, number>(async (page = 1) => ({ items: [page], next: page < 3 ? page + 1 : null })); // → 1, 2, 3
   * @remarks Fetches a page only when the one before is used up and more is wanted, and holds that page.
   */
  static paginate<T, Key>(fetchPage: PageFetcher<T, Key>): Flowable<T> {
    return new Flowable(paginate(check.callback('paginate', fetchPage)));
  }

  /**
   * Emits 0, 1, 2 and so on, one each `period`.
   * @example Flowable.interval(100).take(3); // → 0, 1, 2
   * @remarks Without demand it waits, and does not make up for the ticks that it missed.
   */
  static interval(period: number, options?: IntervalOptions): Flowable<number> {
    const checked = check.options('interval', options, { ...TIME_OPTIONS, initialDelay: check.duration });
    return new Flowable(interval(check.duration('interval', period), checked));
  }

  /**
   * Emits 0 after `ms` milliseconds, and completes.
   * @example Flowable.timer(100); // → 0
   * @remarks Without demand it waits.
   */
  static timer(ms: number, options?: TimeOptions): Flowable<number> {
    return new Flowable(after('timer', ms, options));
  }

  /**
   * Runs an array or a stream of streams together, and emits their items as they come.
   * @example Flowable.merge([Flowable.just(1).delay(10), Flowable.just(2)]); // → 2, 1
   * @remarks Reads `prefetch` items ahead from each of `concurrency` streams.
   */
  static merge<S extends FlowableInput<unknown>>(
    streams: FlowableInput<S>,
    options?: MergeOptions,
  ): Flowable<ItemOf<S>> {
    const checked = mergeOptions('merge', streams, options);
    return new Flowable(flatMap('merge', streamOfStreams<ItemOf<S>>('merge', streams), identity, checked));
  }

  /**
   * Merges streams that are each sorted by `compare`, or else by `<`, into one that is. Ties go to the earlier stream.
   * @example Flowable.mergeSorted([[1, 4], [2, 3]]); // → 1, 2, 3, 4
   * @remarks Reads `prefetch` items ahead from each, and waits until each has an item or has completed.
   */
  static mergeSorted<T>(
    streams: readonly FlowableInput<T>[],
    compare?: Comparator<T>,
    options?: PrefetchOptions,
  ): Flowable<T> {
    check.optionalCallback('mergeSorted', compare);
    const { prefetch } = check.options('mergeSorted', options, PREFETCH_OPTIONS);
    return new Flowable(mergeSorted(toSources('mergeSorted', streams), compare, prefetch));
  }

  /**
   * Runs an array or a stream of streams one after the other.
   * @example Flowable.concat([[1, 2], Flowable.just(3)]); // → 1, 2, 3
   * @remarks Passes demand through.
   */
  static concat<S extends FlowableInput<unknown>>(
    streams: FlowableInput<S>,
    options?: JoinOptions,
  ): Flowable<ItemOf<S>> {
    const checked = check.options('concat', options, JOIN_OPTIONS);
    return new Flowable(concatMap('concat', streamOfStreams<ItemOf<S>>('concat', streams), identity, checked));
  }

  /**
   * Runs an array or a stream of streams together, and emits their items stream by stream.
   * @example Flowable.concatEager([Flowable.just(1).delay(10), Flowable.just(2)]); // → 1, 2
   * @remarks Reads `prefetch` items ahead from each of `concurrency` streams.
   */
  static concatEager<S extends FlowableInput<unknown>>(
    streams: FlowableInput<S>,
    options?: MergeOptions,
  ): Flowable<ItemOf<S>> {
    const checked = mergeOptions('concatEager', streams, options);
    const outer = streamOfStreams<ItemOf<S>>('concatEager', streams);
    return new Flowable(concatMapEager('concatEager', outer, identity, checked));
  }

  /**
   * Follows the newest of a stream of streams.
   * @example Flowable.switchOnNext(Flowable.just(Flowable.never(), Flowable.just(1))); // → 1
   * @remarks Requests streams without bound, and passes demand through to the newest.
   */
  static switchOnNext<S extends FlowableInput<unknown>>(
    streams: FlowableInput<S>,
    options?: DelayErrorOptions,
  ): Flowable<ItemOf<S>> {
    const checked = check.options('switchOnNext', options, DELAY_ERROR_OPTIONS);
    const outer = streamOfStreams<ItemOf<S>>('switchOnNext', streams);
    return new Flowable(switchMap('switchOnNext', outer, identity, checked));
  }

  /**
   * Follows whichever stream signals first, and cancels the others.
   * @example Flowable.amb([Flowable.just(1).delay(10), Flowable.just(2)]); // → 2
   * @remarks Passes demand to all until one has won.
   */
  static amb<S extends FlowableInput<unknown>>(streams: readonly S[]): Flowable<ItemOf<S>> {
    return new Flowable(amb('amb', toSources('amb', streams as readonly FlowableInput<ItemOf<S>>[])));
  }

  /**
   * Combines the items in the same place in each stream, into a tuple, a record or what `combine` makes of them.
   * @example Flowable.zip({ n: Flowable.range(1), letter: ['a', 'b'] }); // → { n: 1, letter: 'a' }, { n: 2, letter: 'b' }
   * @remarks Reads `prefetch` items ahead from each, and ends with the shortest.
   */
  static zip<S extends Inputs>(streams: S, options?: JoinOptions): Flowable<ItemsOf<S>>;
  static zip<S extends Inputs & readonly unknown[], R>(
    streams: S,
    combine: CombinerOf<S, R>,
    options?: JoinOptions,
  ): Flowable<R>;
  static zip(streams: Inputs, combine?: unknown, options?: JoinOptions): Flowable<unknown> {
    return new Flowable(joined('zip', zip, streams, combine, options));
  }

  /**
   * Combines the latest items of all streams each time one emits, once each has emitted.
   * @example Flowable.combineLatest([['a'], [1, 2]], (letter, n) => letter + n); // → 'a1', 'a2'
   * @remarks Reads `prefetch` items ahead from each.
   */
  static combineLatest<S extends Inputs>(streams: S, options?: JoinOptions): Flowable<ItemsOf<S>>;
  static combineLatest<S extends Inputs & readonly unknown[], R>(
    streams: S,
    combine: CombinerOf<S, R>,
    options?: JoinOptions,
  ): Flowable<R>;
  static combineLatest(streams: Inputs, combine?: unknown, options?: JoinOptions): Flowable<unknown> {
    return new Flowable(joined('combineLatest', combineLatest, streams, combine, options));
  }

  /**
   * Whether two streams have equal items in the same order.
   * @example Flowable.sequenceEqual(Flowable.range(1, 2), [1, 2]); // → true
   * @remarks Reads `prefetch` items ahead from each, and cancels at the first difference.
   */
  static sequenceEqual<T>(
    a: FlowableInput<T>,
    b: FlowableInput<T>,
    options?: SequenceEqualOptions<T>,
  ): Single<boolean> {
    const checked = check.options('sequenceEqual', options, { ...PREFETCH_OPTIONS, equals: check.callback });
    return new Single(sequenceEqual(toSource('sequenceEqual', a), toSource('sequenceEqual', b), checked));
  }
}
