import { toPromise } from '../consumers/promise.js';
import { SIGNAL_OPTIONS, type SignalOptions } from '../kit/consumer.js';
import { SOURCE, type Source } from '../kit/source.js';
import { zip } from '../operators/combining/zip.js';
import { takeUntil } from '../operators/filtering/take.js';
import { andThen } from '../operators/flattening/and-then.js';
import type { JoinOptions } from '../operators/flattening/options.js';
import { atMostOne, exactlyOne } from '../operators/folding/settle.js';
import { watch } from '../operators/observing/lifecycle.js';
import * as check from '../protocol/checks.js';
import type { Awaitable } from '../protocol/promises.js';
import type { TimeOptions } from '../schedulers/default.js';
import { fromCallable, type Callable } from '../sources/callable.js';
import { create, type Feed, type MaybeEmitter } from '../sources/create.js';
import { toSource, type FlowableInput, type ItemOf } from '../sources/input.js';
import { EMPTY, failing, just, NEVER } from '../sources/simple.js';
import { given, joined, type CombinerOf, type Inputs, type ItemsOf } from './arguments.js';
import { Eventual } from './eventual.js';
import { Flowable, Single } from './index.js';
import { TYPE, typeOf, type TypeName } from './type-name.js';

/** One item, no item, or an error. */
export class Maybe<out T> extends Eventual<T, 'Maybe'> {
  constructor(source: Source<T>) {
    super(atMostOne(source));
  }

  /**
   * Converts a promise or a stream, which must have at most one item.
   * @example Maybe.from([]); // → nothing
   */
  static from<T>(input: FlowableInput<T>): Maybe<T> {
    return new Maybe(toSource('from', input));
  }

  /**
   * Succeeds with `item`.
   * @example Maybe.just(1); // → 1
   */
  static just<T>(...args: [item: T]): Maybe<T> {
    return new Maybe(just('just', [given('just', args)]));
  }

  /**
   * Completes without an item.
   * @example Maybe.empty(); // → nothing
   */
  static empty<T = never>(): Maybe<T> {
    return new Maybe(EMPTY);
  }

  /**
   * Fails, with an error or with what a function makes for each subscriber.
   * @example Maybe.error(new RangeError()); // → RangeError
   */
  static error<T = never>(error: unknown): Maybe<T> {
    return new Maybe(failing(error));
  }

  /**
   * Never signals.
   * @example Maybe.never().timeout(10); // → TimeoutError
   */
  static never<T = never>(): Maybe<T> {
    return new Maybe(NEVER);
  }

  /**
   * Calls a function, which may be async, for each subscriber; a result of `null` or `undefined` means no item.
   * @example Maybe.fromCallable(() => new Map([['a', 1]]).get('b')); // → nothing
   */
  static fromCallable<T>(fn: Callable<T>): Maybe<NonNullable<T>> {
    const isItem = (result: T): boolean => result !== null && result !== undefined;
    return new Maybe(
      fromCallable('fromCallable', check.callback('fromCallable', fn), isItem) as Source<NonNullable<T>>,
    );
  }

  /**
   * Wraps a source that calls back. `feed` may return a clean-up function.
   * @example Maybe.create((emitter) => emitter.onComplete()); // → nothing
   */
  static create<T>(feed: Feed<MaybeEmitter<T>>): Maybe<T> {
    return new Maybe(create<T>('create', {}, check.callback('create', feed)));
  }

  /**
   * Makes the stream anew for each subscriber.
   * @example Maybe.defer(() => Maybe.just(1)); // → 1
   */
  static defer<T>(create: () => FlowableInput<T>): Maybe<T>;
  static defer<I extends FlowableInput<unknown>>(create: () => I): Maybe<ItemOf<I>>;
  static defer<T>(create: () => FlowableInput<T>): Maybe<T> {
    return Maybe.from(Flowable.defer(create));
  }

  /**
   * Acquires a resource for each subscriber, and releases it before passing on the outcome of `use`.
   * @example Maybe.using(() => [1], (rows) => rows, () => console.log('closed')); // → 1
   */
  static using<R, T>(
    acquire: () => Awaitable<R>,
    use: (resource: R) => FlowableInput<T>,
    release: (resource: R) => unknown,
  ): Maybe<T> {
    return Maybe.from(Flowable.using(acquire, use, release));
  }

  /**
   * Succeeds with 0 after `ms` milliseconds.
   * @example Maybe.timer(100); // → 0
   */
  static timer(ms: number, options?: TimeOptions): Maybe<number> {
    return Maybe.from(Flowable.timer(ms, options));
  }

  /**
   * Takes the outcome that comes first, and cancels the others.
   * @example Maybe.amb([Maybe.timer(10), Maybe.empty()]); // → nothing
   */
  static amb<S extends FlowableInput<unknown>>(streams: readonly S[]): Maybe<ItemOf<S>> {
    return Maybe.from(Flowable.amb(streams));
  }

  /**
   * Runs all together and combines their items, or is empty as soon as one of them is.
   * @example Maybe.zip([Maybe.just(1), Maybe.just(2)], (a, b) => a + b); // → 3
   */
  static zip<S extends Inputs>(streams: S, options?: JoinOptions): Maybe<ItemsOf<S>>;
  static zip<S extends Inputs & readonly unknown[], R>(
    streams: S,
    combine: CombinerOf<S, R>,
    options?: JoinOptions,
  ): Maybe<R>;
  static zip(streams: Inputs, combine?: unknown, options?: JoinOptions): Maybe<unknown> {
    return new Maybe(joined('zip', zip, streams, combine, options));
  }

  /** @internal */
  get [TYPE](): TypeName {
    return 'Maybe';
  }

  protected wrap<R>(source: Source<R>): Maybe<R> {
    return new Maybe(source);
  }

  /**
   * Goes on with the stream that `fn` makes of the item, which must have exactly one.
   * @example Maybe.just(1).flatMapSingle((n) => Single.just(n + 1)); // → 2
   */
  flatMapSingle<R>(fn: (item: T) => FlowableInput<R>): Maybe<R>;
  flatMapSingle<I extends FlowableInput<unknown>>(fn: (item: T) => I): Maybe<ItemOf<I>>;
  flatMapSingle<R>(fn: (item: T) => FlowableInput<R>): Maybe<R> {
    check.callback('flatMapSingle', fn);
    const required = (item: T): Source<R> => exactlyOne(toSource('flatMapSingle', fn(item)), 'flatMapSingle');
    return new Maybe(andThen('flatMapSingle', this[SOURCE], required));
  }

  /**
   * The item, or else `item`.
   * @example Maybe.empty().defaultIfEmpty(0); // → 0
   */
  defaultIfEmpty<R>(...args: [item: R]): Single<T | R> {
    return Single.from(this.toFlowable().defaultIfEmpty(...args));
  }

  /**
   * The item, or else the outcome of `fallback`. With a `Single` to fall back on, the result is one too.
   * @example Maybe.empty().switchIfEmpty(Single.just(1)); // → 1
   */
  switchIfEmpty<R>(fallback: Single<R>): Single<T | R>;
  switchIfEmpty<R>(fallback: FlowableInput<R>): Maybe<T | R>;
  switchIfEmpty<R>(fallback: FlowableInput<R>): Single<T | R> | Maybe<T | R> {
    const either = this.toFlowable().switchIfEmpty(fallback);
    return typeOf(fallback) === 'Single' ? Single.from(either) : Maybe.from(either);
  }

  /**
   * Calls `fn` before it completes without an item.
   * @example Maybe.empty().doOnComplete(() => console.log('not found')); // → nothing
   */
  doOnComplete(fn: () => unknown): Maybe<T> {
    return this.switchIfEmpty(watch('doOnComplete', EMPTY, { complete: check.callback('doOnComplete', fn) }));
  }

  /**
   * Completes without an item if `other` emits or completes first.
   * @example Maybe.never().takeUntil(Flowable.timer(10)); // → nothing
   */
  takeUntil(other: FlowableInput<unknown>): Maybe<T> {
    return new Maybe(takeUntil('takeUntil', this[SOURCE], toSource('takeUntil', other)));
  }

  /**
   * Whether there is no item.
   * @example Maybe.empty().isEmpty(); // → true
   */
  isEmpty(): Single<boolean> {
    return this.toFlowable().isEmpty();
  }

  /**
   * 1 if there is an item, and otherwise 0.
   * @example Maybe.just('a').count(); // → 1
   */
  count(): Single<number> {
    return this.toFlowable().count();
  }

  /**
   * The item, which must exist.
   * @example Maybe.empty().toSingle(); // → NoSuchElementError
   */
  toSingle(): Single<T> {
    return new Single(exactlyOne(this[SOURCE], 'toSingle'));
  }

  /**
   * Runs it, and resolves with the item or `undefined`. An abort cancels it, and rejects with the signal's reason.
   * @example await Maybe.empty().toPromise();
   */
  toPromise(options?: SignalOptions): Promise<T | undefined> {
    return toPromise(this[SOURCE], check.options('toPromise', options, SIGNAL_OPTIONS));
  }
}
