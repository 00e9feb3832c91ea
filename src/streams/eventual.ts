import { DROP_OPTIONS, type DropOptions } from '../kit/overflow.js';
import { SOURCE } from '../kit/source.js';
import { zip } from '../operators/combining/zip.js';
import { filter, type Predicate } from '../operators/filtering/filter.js';
import { andThen } from '../operators/flattening/and-then.js';
import type { JoinOptions, MergeOptions } from '../operators/flattening/options.js';
import { afterSuccess } from '../operators/observing/lifecycle.js';
import type { Timed } from '../operators/timing/stamps.js';
import type { Notification } from '../operators/transforming/notifications.js';
import { map, mapNotNull, peek } from '../operators/transforming/stages.js';
import * as check from '../protocol/checks.js';
import type { TimeOptions } from '../schedulers/default.js';
import type { FlowableInput, ItemOf } from '../sources/input.js';
import { joined } from './arguments.js';
import { Completable, Flowable, Maybe, type Single } from './index.js';
import { Stream, type Types } from './stream.js';

/**
 * What `Single` and `Maybe` have in common. Both run as soon as they are subscribed, whatever the demand,
 * and hold their item until it is requested.
 */
export abstract class Eventual<T, Name extends 'Single' | 'Maybe'> extends Stream<T, Name> {
  /**
   * Runs the streams one after the other, as `Flowable.concat` does.
   * @example Single.concat([Single.just(1), Single.just(2)]); // → 1, 2
   * @remarks Holds one result.
   */
  static concat<S extends FlowableInput<unknown>>(
    streams: FlowableInput<S>,
    options?: JoinOptions,
  ): Flowable<ItemOf<S>> {
    return Flowable.concat(streams, options);
  }

  /**
   * Runs the streams together, as `Flowable.merge` does.
   * @example Single.merge([Single.just(1).delay(10), Single.just(2)]); // → 2, 1
   * @remarks Holds one result for each of `concurrency` streams.
   */
  static merge<S extends FlowableInput<unknown>>(
    streams: FlowableInput<S>,
    options?: MergeOptions,
  ): Flowable<ItemOf<S>> {
    return Flowable.merge(streams, options);
  }

  /**
   * Replaces the item with the result of `fn`.
   * @example Single.just(2).map((n) => n * 2); // → 4
   */
  map<R>(fn: (item: T) => R): Types<R>[Name] {
    return this.wrap(map('map', this[SOURCE], check.callback('map', fn)));
  }

  /**
   * Replaces the item with the result of `fn`, or is empty where that is `null` or `undefined`.
   * @example Single.just('b').mapNotNull((key) => new Map([['a', 1]]).get(key)); // → nothing
   */
  mapNotNull<R>(fn: (item: T) => R, options?: DropOptions<T>): Maybe<NonNullable<R>> {
    check.callback('mapNotNull', fn);
    return new Maybe(mapNotNull(this[SOURCE], fn, check.options('mapNotNull', options, DROP_OPTIONS)));
  }

  /**
   * Keeps the item if it passes the test.
   * @example Single.just(1).filter((n) => n > 1); // → nothing
   */
  filter<S extends T>(test: (item: T) => item is S, options?: DropOptions<T>): Maybe<S>;
  filter(test: (item: T) => unknown, options?: DropOptions<T>): Maybe<T>;
  filter(test: Predicate<T>, options?: DropOptions<T>): Maybe<T> {
    check.callback('filter', test);
    return new Maybe(filter('filter', this[SOURCE], test, check.options('filter', options, DROP_OPTIONS)));
  }

  /**
   * Keeps the item if it is an instance of a class.
   * @example Single.just<unknown>([1]).ofType(Array); // → [1]
   */
  ofType<S>(type: abstract new (...args: never[]) => S, options?: DropOptions<T>): Maybe<S> {
    return Maybe.from(this.toFlowable().ofType(type, options));
  }

  /**
   * Goes on with the stream or promise that `fn` makes of the item, which must be of the same kind.
   * @example Single.just(2).flatMap(async (n) => n * 2); // → 4
   */
  flatMap<R>(fn: (item: T) => FlowableInput<R>): Types<R>[Name];
  flatMap<I extends FlowableInput<unknown>>(fn: (item: T) => I): Types<ItemOf<I>>[Name];
  flatMap<R>(fn: (item: T) => FlowableInput<R>): Types<R>[Name] {
    return this.wrap(andThen('flatMap', this[SOURCE], fn));
  }

  /**
   * Goes on with the stream that `fn` makes of the item, of any length.
   * @example Single.just(2).flatMapPublisher((n) => Flowable.range(1, n)); // → 1, 2
   * @remarks Passes demand through to that stream.
   */
  flatMapPublisher<R>(fn: (item: T) => FlowableInput<R>): Flowable<R>;
  flatMapPublisher<I extends FlowableInput<unknown>>(fn: (item: T) => I): Flowable<ItemOf<I>>;
  flatMapPublisher<R>(fn: (item: T) => FlowableInput<R>): Flowable<R> {
    return new Flowable(andThen('flatMapPublisher', this[SOURCE], fn));
  }

  /**
   * Emits the elements of the iterable that `fn` makes of the item.
   * @example Single.just('a b').flattenAsFlowable((text) => text.split(' ')); // → 'a', 'b'
   * @remarks Reads the iterable on demand.
   */
  flattenAsFlowable<R>(fn: (item: T) => Iterable<R> & object): Flowable<R> {
    return new Flowable(andThen<T, R>('flattenAsFlowable', this[SOURCE], fn));
  }

  /**
   * Goes on with the work that `fn` makes of the item, and ignores any result.
   * @example Single.just(1).flatMapCompletable(async (n) => console.log(n)); // → nothing
   */
  flatMapCompletable(fn: (item: T) => FlowableInput<unknown>): Completable {
    return new Completable(andThen('flatMapCompletable', this[SOURCE], fn));
  }

  /**
   * Runs this and `other` together, and combines their items.
   * @example Single.just(1).zipWith(Single.just('a')); // → [1, 'a']
   */
  zipWith<U>(other: FlowableInput<U>, options?: JoinOptions): Types<[T, U]>[Name];
  zipWith<U, R>(other: FlowableInput<U>, combine: (item: T, other: U) => R, options?: JoinOptions): Types<R>[Name];
  zipWith(other: FlowableInput<unknown>, combine?: unknown, options?: JoinOptions): unknown {
    return this.wrap(joined('zipWith', zip, [this, other], combine, options));
  }

  /**
   * Goes on with `other` afterwards.
   * @example Single.just(1).concatWith(Single.just(2)); // → 1, 2
   */
  concatWith<R>(other: FlowableInput<R>): Flowable<T | R> {
    return this.toFlowable().concatWith(other);
  }

  /**
   * Runs `other` first.
   * @example Single.just(2).startWith([1]); // → 1, 2
   */
  startWith<R>(other: FlowableInput<R>): Flowable<T | R> {
    return this.toFlowable().startWith(other);
  }

  /**
   * Runs this and `other` together, and emits their items as they come.
   * @example Single.just(1).delay(10).mergeWith(Single.just(2)); // → 2, 1
   */
  mergeWith<R>(other: FlowableInput<R>): Flowable<T | R> {
    return this.toFlowable().mergeWith(other);
  }

  /**
   * Whether the item is `item`.
   * @example Single.just(1).contains(1); // → true
   */
  contains(...args: [item: T]): Single<boolean> {
    return this.toFlowable().contains(...args);
  }

  /**
   * Calls `fn` with the item, before passing it on.
   * @example Single.just(1).doOnSuccess((n) => console.log(n)); // → 1
   */
  doOnSuccess(fn: (item: T) => unknown): Types<T>[Name] {
    return this.wrap(peek('doOnSuccess', this[SOURCE], check.callback('doOnSuccess', fn)));
  }

  /**
   * Calls `fn` with the item, after passing it on.
   * @example Single.just(1).doAfterSuccess((n) => console.log(n)); // → 1
   */
  doAfterSuccess(fn: (item: T) => unknown): Types<T>[Name] {
    return this.wrap(afterSuccess(this[SOURCE], check.callback('doAfterSuccess', fn)));
  }

  /**
   * Pairs the item with the scheduler's time when it came.
   * @example Single.just('a').timestamp().map(({ value, time }) => [value, typeof time]); // → ['a', 'number']
   */
  timestamp(options?: TimeOptions): Types<Timed<T>>[Name] {
    return this.wrap(this.toFlowable().timestamp(options)[SOURCE]);
  }

  /**
   * Pairs the item with the time that it took.
   * @example Single.timer(100).timeInterval(); // → { value: 0, time: 100 }
   */
  timeInterval(options?: TimeOptions): Types<Timed<T>>[Name] {
    return this.wrap(this.toFlowable().timeInterval(options)[SOURCE]);
  }

  /**
   * The outcome as an item.
   * @example Maybe.empty().materialize(); // → { kind: 'complete' }
   */
  materialize(): Single<Notification<T>> {
    return this.toFlowable().materialize().firstOrError();
  }

  /**
   * The outcome that a notification stands for.
   * @example Single.just(1).materialize().dematerialize(); // → 1
   */
  dematerialize<R>(this: Eventual<Notification<R>, Name>): Maybe<R> {
    return Maybe.from(this.toFlowable().dematerialize());
  }

  /**
   * Only whether it succeeds.
   * @example Single.just(1).ignoreElement(); // → nothing
   */
  ignoreElement(): Completable {
    return new Completable(this[SOURCE]);
  }
}
