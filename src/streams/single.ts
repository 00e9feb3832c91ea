import { toPromise } from '../consumers/promise.js';
import { SIGNAL_OPTIONS, type SignalOptions } from '../kit/consumer.js';
import { SOURCE, type Source } from '../kit/source.js';
import { zip } from '../operators/combining/zip.js';
import { takeUntil } from '../operators/filtering/take.js';
import { andThen } from '../operators/flattening/and-then.js';
import type { JoinOptions } from '../operators/flattening/options.js';
import { exactlyOne } from '../operators/folding/settle.js';
import * as check from '../protocol/checks.js';
import { AbortError } from '../protocol/errors.js';
import type { Awaitable } from '../protocol/promises.js';
import type { TimeOptions } from '../schedulers/default.js';
import type { Callable } from '../sources/callable.js';
import { create, type Feed, type SingleEmitter } from '../sources/create.js';
import { toSource, type FlowableInput, type ItemOf } from '../sources/input.js';
import { failing, just, NEVER } from '../sources/simple.js';
import { given, joined, type CombinerOf, type Inputs, type ItemsOf } from './arguments.js';
import { Eventual } from './eventual.js';
import { Flowable, Maybe } from './index.js';
import { TYPE, type TypeName } from './type-name.js';

/** Exactly one item, or an error: a promise that is lazy, can be cancelled, and runs anew for each subscriber. */
export class Single<out T> extends Eventual<T, 'Single'> {
  constructor(source: Source<T>) {
    super(exactlyOne(source));
  }

  /**
   * Converts a promise or a stream, which must have exactly one item.
   * @example Single.from(Promise.resolve(1)); // → 1
   */
  static from<T>(input: FlowableInput<T>): Single<T> {
    return new Single(toSource('from', input));
  }

  /**
   * Succeeds with `item`.
   * @example Single.just(1); // → 1
   */
  static just<T>(...args: [item: T]): Single<T> {
    return new Single(just('just', [given('just', args)]));
  }

  /**
   * Fails, with an error or with what a function makes for each subscriber.
   * @example Single.error(new RangeError()); // → RangeError
   */
  static error<T = never>(error: unknown): Single<T> {
    return new Single(failing(error));
  }

  /**
   * Never signals.
   * @example Single.never().timeout(10); // → TimeoutError
   */
  static never<T = never>(): Single<T> {
    return new Single(NEVER);
  }

  /**
   * Calls a function, which may be async, for each subscriber, and succeeds with its result.
   * @example Single.fromCallable(async ({ signal }) => signal.aborted); // → false
   */
  static fromCallable<T>(fn: Callable<T>): Single<T> {
    return Single.from(Flowable.fromCallable(fn));
  }

  /**
   * Wraps a source that calls back. `feed` may return a clean-up function.
   * @example Single.create<number>((emitter) => emitter.onSuccess(1)); // → 1
   */
  static create<T>(feed: Feed<SingleEmitter<T>>): Single<T> {
    return new Single(create<T>('create', {}, check.callback('create', feed)));
  }

  /**
   * Makes the stream anew for each subscriber.
   * @example Single.defer(() => Single.just(1)); // → 1
   */
  static defer<T>(create: () => FlowableInput<T>): Single<T>;
  static defer<I extends FlowableInput<unknown>>(create: () => I): Single<ItemOf<I>>;
  static defer<T>(create: () => FlowableInput<T>): Single<T> {
    return Single.from(Flowable.defer(create));
  }

  /**
   * Acquires a resource for each subscriber, and releases it before passing on the outcome of `use`.
   * @example Single.using(() => [1], (rows) => Single.just(rows.length), () => console.log('closed')); // → 1
   */
  static using<R, T>(
    acquire: () => Awaitable<R>,
    use: (resource: R) => FlowableInput<T>,
    release: (resource: R) => unknown,
  ): Single<T> {
    return Single.from(Flowable.using(acquire, use, release));
  }

  /**
   * Succeeds with 0 after `ms` milliseconds.
   * @example Single.timer(100); // → 0
   */
  static timer(ms: number, options?: TimeOptions): Single<number> {
    return Single.from(Flowable.timer(ms, options));
  }

  /**
   * Takes the outcome that comes first, and cancels the others.
   * @example Single.amb([Single.timer(10), Single.just(1)]); // → 1
   */
  static amb<S extends FlowableInput<unknown>>(streams: readonly S[]): Single<ItemOf<S>> {
    return Single.from(Flowable.amb(streams));
  }

  /**
   * Runs all together, and combines their items into a tuple, a record or what `combine` makes of them.
   * @example Single.zip({ n: Single.just(1), letter: Promise.resolve('a') }); // → { n: 1, letter: 'a' }
   */
  static zip<S extends Inputs>(streams: S, options?: JoinOptions): Single<ItemsOf<S>>;
  static zip<S extends Inputs & readonly unknown[], R>(
    streams: S,
    combine: CombinerOf<S, R>,
    options?: JoinOptions,
  ): Single<R>;
  static zip(streams: Inputs, combine?: unknown, options?: JoinOptions): Single<unknown> {
    return new Single(joined('zip', zip, streams, combine, options));
  }

  /** @internal */
  get [TYPE](): TypeName {
    return 'Single';
  }

  protected wrap<R>(source: Source<R>): Single<R> {
    return new Single(source);
  }

  protected override wrapEmptied(source: Source<T>): Maybe<T> {
    return new Maybe(source);
  }

  /**
   * Goes on with the stream that `fn` makes of the item, which may be empty.
   * @example Single.just(1).flatMapMaybe(() => Maybe.empty()); // → nothing
   */
  flatMapMaybe<R>(fn: (item: T) => FlowableInput<R>): Maybe<R>;
  flatMapMaybe<I extends FlowableInput<unknown>>(fn: (item: T) => I): Maybe<ItemOf<I>>;
  flatMapMaybe<R>(fn: (item: T) => FlowableInput<R>): Maybe<R> {
    return new Maybe(andThen('flatMapMaybe', this[SOURCE], fn));
  }

  /**
   * Fails with an `AbortError` if `other` emits or completes first.
   * @example Single.never().takeUntil(Flowable.timer(10)); // → AbortError
   */
  takeUntil(other: FlowableInput<unknown>): Single<T> {
    const interruption = (): Error => new AbortError('takeUntil: the other stream signalled first.');
    return new Single(takeUntil('takeUntil', this[SOURCE], toSource('takeUntil', other), interruption));
  }

  /**
   * The same outcome as a `Maybe`.
   * @example Single.just(1).toMaybe(); // → 1
   */
  toMaybe(): Maybe<T> {
    return new Maybe(this[SOURCE]);
  }

  /**
   * Runs it, and resolves with the item. An abort cancels it, and rejects with the signal's reason.
   * @example await Single.just(1).toPromise({ signal: AbortSignal.timeout(500) });
   */
  toPromise(options?: SignalOptions): Promise<T> {
    return toPromise(this[SOURCE], check.options('toPromise', options, SIGNAL_OPTIONS)) as Promise<T>;
  }
}
