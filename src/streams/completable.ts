import { toPromise } from '../consumers/promise.js';
import { SIGNAL_OPTIONS, type SignalOptions } from '../kit/consumer.js';
import { SOURCE, type Source } from '../kit/source.js';
import { takeUntil } from '../operators/filtering/take.js';
import { concat } from '../operators/flattening/joined.js';
import type { JoinOptions, MergeOptions } from '../operators/flattening/options.js';
import { noItems, oneOr } from '../operators/folding/settle.js';
import type { Notification } from '../operators/transforming/notifications.js';
import * as check from '../protocol/checks.js';
import type { Awaitable } from '../protocol/promises.js';
import type { TimeOptions } from '../schedulers/default.js';
import { fromCallable, type Callable } from '../sources/callable.js';
import { create, type CompletableEmitter, type Feed } from '../sources/create.js';
import { toSource, toSources, type FlowableInput } from '../sources/input.js';
import { EMPTY, failing, NEVER } from '../sources/simple.js';
import { given } from './arguments.js';
import { Flowable, Maybe, Single } from './index.js';
import { Stream } from './stream.js';
import { TYPE, typeOf, type TypeName } from './type-name.js';

/** Work without a result: it completes or fails. It needs no demand, and ignores the items of any stream it is given. */
export class Completable extends Stream<never, 'Completable'> {
  constructor(source: Source<unknown>) {
    super(noItems(source));
  }

  /**
   * Converts a promise or a stream.
   * @example Completable.from(Promise.resolve(1)); // → nothing
   */
  static from(input: FlowableInput<unknown>): Completable {
    return new Completable(toSource('from', input));
  }

  /**
   * Completes at once.
   * @example Completable.complete(); // → nothing
   */
  static complete(): Completable {
    return new Completable(EMPTY);
  }

  /**
   * Fails, with an error or with what a function makes for each subscriber.
   * @example Completable.error(new RangeError()); // → RangeError
   */
  static error(error: unknown): Completable {
    return new Completable(failing(error));
  }

  /**
   * Never signals.
   * @example Completable.never().timeout(10); // → TimeoutError
   */
  static never(): Completable {
    return new Completable(NEVER);
  }

  /**
   * Calls a function for each subscriber, and completes when it has returned or its promise has resolved.
   * @example Completable.fromAction(async () => console.log('saved')); // → nothing
   */
  static fromAction(fn: Callable<unknown>): Completable {
    return new Completable(fromCallable('fromAction', check.callback('fromAction', fn), () => false));
  }

  /**
   * Wraps a source that calls back. `feed` may return a clean-up function.
   * @example Completable.create((emitter) => emitter.onComplete()); // → nothing
   */
  static create(feed: Feed<CompletableEmitter>): Completable {
    return new Completable(create('create', {}, check.callback('create', feed)));
  }

  /**
   * Makes the work anew for each subscriber.
   * @example Completable.defer(async () => console.log('saved')); // → nothing
   */
  static defer(create: () => FlowableInput<unknown>): Completable {
    return Completable.from(Flowable.defer(create));
  }

  /**
   * Acquires a resource for each subscriber, and releases it before passing on the outcome of `use`.
   * @example Completable.using(() => 'lock', () => Completable.timer(10), (lock) => console.log(lock)); // → nothing
   */
  static using<R>(
    acquire: () => Awaitable<R>,
    use: (resource: R) => FlowableInput<unknown>,
    release: (resource: R) => unknown,
  ): Completable {
    return Completable.from(Flowable.using(acquire, use, release));
  }

  /**
   * Completes after `ms` milliseconds.
   * @example Completable.timer(100); // → nothing
   */
  static timer(ms: number, options?: TimeOptions): Completable {
    return Completable.from(Flowable.timer(ms, options));
  }

  /**
   * Takes the outcome that comes first, and cancels the others.
   * @example Completable.amb([Completable.never(), Completable.timer(10)]); // → nothing
   */
  static amb(streams: readonly FlowableInput<unknown>[]): Completable {
    return Completable.from(Flowable.amb(toSources('amb', streams).map(noItems)));
  }

  /**
   * Runs an array or a stream of tasks one after the other.
   * @example Completable.concat([Completable.timer(10), Completable.timer(10)]); // → nothing
   */
  static concat(streams: FlowableInput<FlowableInput<unknown>>, options?: JoinOptions): Completable {
    return Completable.from(Flowable.concat(streams, options));
  }

  /**
   * Runs an array or a stream of tasks together, up to `concurrency` at a time.
   * @example Completable.merge([Completable.timer(10), Completable.timer(10)]); // → nothing
   */
  static merge(streams: FlowableInput<FlowableInput<unknown>>, options?: MergeOptions): Completable {
    return Completable.from(Flowable.merge(streams, options));
  }

  /** @internal */
  get [TYPE](): TypeName {
    return 'Completable';
  }

  protected wrap(source: Source<unknown>): Completable {
    return new Completable(source);
  }

  protected override wrapRepeated(source: Source<never>): Completable {
    return new Completable(source);
  }

  protected override wrapFilled<R>(source: Source<R>): Maybe<R> {
    return new Maybe(source);
  }

  /**
   * Goes on with `next` on completion. The result has the type of `next`, or is a `Flowable`.
   * @example Completable.timer(10).andThen(Single.just(1)); // → 1
   * @remarks Passes demand through to `next`.
   */
  andThen(next: Completable): Completable;
  andThen<R>(next: Single<R>): Single<R>;
  andThen<R>(next: Maybe<R>): Maybe<R>;
  andThen<R>(next: FlowableInput<R>): Flowable<R>;
  andThen<R>(next: FlowableInput<R>): unknown {
    const both = concat('andThen', this[SOURCE], toSource('andThen', next));
    return new { Completable, Single, Maybe, Flowable }[typeOf(next)](both);
  }

  /**
   * Goes on with `other` on completion.
   * @example Completable.timer(10).concatWith(Completable.timer(10)); // → nothing
   */
  concatWith(other: FlowableInput<unknown>): Completable {
    return Completable.from(this.toFlowable().concatWith(other));
  }

  /**
   * Runs `other` first. The result is a `Completable` if `other` is one, and otherwise has its items.
   * @example Completable.timer(10).startWith([1]); // → 1
   */
  startWith(other: Completable): Completable;
  startWith<R>(other: FlowableInput<R>): Flowable<R>;
  startWith<R>(other: FlowableInput<R>): Completable | Flowable<R> {
    const both = this.toFlowable().startWith(other);
    return typeOf(other) === 'Completable' ? Completable.from(both) : both;
  }

  /**
   * Runs this and `other` together.
   * @example Completable.timer(10).mergeWith(Completable.timer(20)); // → nothing
   */
  mergeWith(other: FlowableInput<unknown>): Completable {
    return Completable.from(this.toFlowable().mergeWith(other));
  }

  /**
   * Cancels the work and completes if `other` emits or completes first.
   * @example Completable.never().takeUntil(Completable.timer(10)); // → nothing
   */
  takeUntil(other: FlowableInput<unknown>): Completable {
    return new Completable(takeUntil('takeUntil', this[SOURCE], toSource('takeUntil', other)));
  }

  /**
   * Calls `fn` before it completes.
   * @example Completable.complete().doOnComplete(() => console.log('done')); // → nothing
   */
  doOnComplete(fn: () => unknown): Completable {
    return Completable.from(this.toFlowable().doOnComplete(fn));
  }

  /**
   * The outcome as an item.
   * @example Completable.complete().materialize(); // → { kind: 'complete' }
   */
  materialize(): Single<Notification<never>> {
    return Single.from(this.toFlowable().materialize());
  }

  /**
   * Succeeds, on completion, with the result of `fn`.
   * @example Completable.complete().toSingle(() => 1); // → 1
   */
  toSingle<R>(fn: Callable<R>): Single<R> {
    return this.andThen(new Single(fromCallable('toSingle', check.callback('toSingle', fn))));
  }

  /**
   * Succeeds, on completion, with `item`.
   * @example Completable.complete().toSingleDefault('done'); // → 'done'
   */
  toSingleDefault<R>(...args: [item: R]): Single<R> {
    return new Single(oneOr('toSingleDefault', this[SOURCE], given('toSingleDefault', args)));
  }

  /**
   * The same outcome as an empty `Maybe`.
   * @example Completable.complete().toMaybe(); // → nothing
   */
  toMaybe<R = never>(): Maybe<R> {
    return new Maybe(this[SOURCE]);
  }

  /**
   * Runs it, and resolves on completion. An abort cancels it, and rejects with the signal's reason.
   * @example await Completable.complete().toPromise();
   */
  toPromise(options?: SignalOptions): Promise<void> {
    return toPromise(this[SOURCE], check.options('toPromise', options, SIGNAL_OPTIONS));
  }
}
