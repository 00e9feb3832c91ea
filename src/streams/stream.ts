import { subscribeCallbacks, toCallbacks, type Callbacks } from '../consumers/callbacks.js';
import { toSubscribable, type Subscribable } from '../consumers/observable.js';
import { TestSubscriber } from '../consumers/test-subscriber.js';
import { SIGNAL_OPTIONS, type SignalOptions } from '../kit/consumer.js';
import { SOURCE, type Source } from '../kit/source.js';
import { UNKNOWN_SOURCE, type Tempered } from '../kit/temperature.js';
import { cache } from '../multicast/connector.js';
import { amb } from '../operators/combining/amb.js';
import { watch } from '../operators/observing/lifecycle.js';
import { CATCH_OPTIONS, onErrorResume, type CatchOptions } from '../operators/recovering/fallbacks.js';
import { repeatUntil, resubscribeWhen } from '../operators/recovering/resubscribe.js';
import { delay, DELAY_OPTIONS, delayEach, type DelayOptions } from '../operators/timing/delay.js';
import { timeout } from '../operators/timing/timeout.js';
import { lift } from '../operators/transforming/lift.js';
import type { Notification } from '../operators/transforming/notifications.js';
import * as check from '../protocol/checks.js';
import type { Disposable, Publisher, Subscriber } from '../protocol/interfaces.js';
import type { TimeOptions } from '../schedulers/default.js';
import { toSource, type FlowableInput, type ItemOf } from '../sources/input.js';
import { EMPTY, just } from '../sources/simple.js';
import { given, timeoutArguments, type TimeoutOptions, type Wait } from './arguments.js';
import { Flowable, type Completable, type Maybe, type Single } from './index.js';
import { Pipeline } from './pipeline.js';

/** The four types of Publisher, by name, so that a method written once can return the type that it was called on. */
export interface Types<T> {
  Flowable: Flowable<T>;
  Single: Single<T>;
  Maybe: Maybe<T>;
  Completable: Completable;
}

export type TypeName = keyof Types<unknown>;

/** What each type becomes when it is repeated, when it may lose its items, and when it may gain one. */
interface Changes {
  Flowable: { repeated: 'Flowable'; emptied: 'Flowable'; filled: 'Flowable' };
  Single: { repeated: 'Flowable'; emptied: 'Maybe'; filled: 'Single' };
  Maybe: { repeated: 'Flowable'; emptied: 'Maybe'; filled: 'Maybe' };
  Completable: { repeated: 'Completable'; emptied: 'Completable'; filled: 'Maybe' };
}

export type Changed<Name extends TypeName, Change extends keyof Changes[Name], T> = Types<T>[Changes[Name][Change] &
  TypeName];

/** What `Flowable`, `Single`, `Maybe` and `Completable` have in common. */
export abstract class Stream<T, Name extends TypeName> extends Pipeline<T, Types<T>[Name]> implements Publisher<T> {
  protected abstract override wrap<R>(source: Source<R>): Types<R>[Name];

  protected wrapRepeated(source: Source<T>): Changed<Name, 'repeated', T> {
    return new Flowable(source) as Changed<Name, 'repeated', T>;
  }

  protected wrapEmptied(source: Source<T>): Changed<Name, 'emptied', T> {
    return this.wrap(source) as Changed<Name, 'emptied', T>;
  }

  protected wrapFilled<R>(source: Source<R>): Changed<Name, 'filled', R> {
    return this.wrap(source) as Changed<Name, 'filled', R>;
  }

  /**
   * Runs the stream into a function or an object of callbacks, asking for everything. A Subscriber, which is an
   * object with `onSubscribe`, makes its own requests.
   * @example Flowable.just(1, 2).subscribe({ onNext: console.log, onError: console.error });
   * @remarks With callbacks, requests without bound; to wait for an async callback, use `forEach`.
   */
  subscribe(
    callbacks?: ((item: T) => void) | (Callbacks<T> & { onSubscribe?: never }),
    options?: SignalOptions,
  ): Disposable;
  subscribe(subscriber: Subscriber<T>): void;
  subscribe(target?: ((item: T) => void) | Callbacks<T> | Subscriber<T>, options?: SignalOptions): Disposable | void {
    if ((target as Subscriber<T> | undefined)?.onSubscribe !== undefined) {
      check.options('subscribe', options as object, {});
      return this[SOURCE].subscribe(target as Subscriber<T>);
    }
    const callbacks = toCallbacks<Callbacks<T>>(target);
    return subscribeCallbacks(this[SOURCE], callbacks, check.options('subscribe', options, SIGNAL_OPTIONS));
  }

  /**
   * Subscribes a new `TestSubscriber`, and returns it.
   * @example Flowable.range(1, 3).test(2).assertValuesOnly(1, 2);
   * @remarks Requests `initialDemand`, and holds every item.
   */
  test(initialDemand = Infinity): TestSubscriber<T> {
    const subscriber = new TestSubscriber<T>(initialDemand);
    this.subscribe(subscriber);
    return subscriber;
  }

  /**
   * The same signals as a `Flowable`.
   * @example Single.just(1).toFlowable(); // → 1
   * @remarks Passes demand through.
   */
  toFlowable(): Flowable<T> {
    return new Flowable(this[SOURCE]);
  }

  /** How RxJS's `from` and other libraries of Observables read the stream. They request without bound. */
  declare [Symbol.observable]: () => Subscribable<T>;

  /** @internal The key that those libraries use where the symbol is not defined. */
  '@@observable'(): Subscribable<T> {
    return toSubscribable(this[SOURCE]);
  }

  static {
    // The package symbol-observable may define the symbol after this has loaded, and takes it from the registry.
    const registered = Symbol.for('https://github.com/benlesh/symbol-observable');
    const { prototype } = this;
    for (const key of [Symbol.observable, registered]) if (key) Reflect.set(prototype, key, prototype['@@observable']);
  }

  /**
   * Applies a function from stream to stream, as if it were a method.
   * @example Flowable.range(1, 4).compose((numbers) => numbers.filter((n) => n > 2)); // → 3, 4
   * @remarks Requests and holds nothing itself.
   */
  compose<R>(fn: (stream: Types<T>[Name]) => FlowableInput<R>): Types<R>[Name] {
    const stream = this as unknown as Types<T>[Name];
    return this.wrap(toSource('compose', check.callback('compose', fn)(stream)));
  }

  /**
   * Puts a Subscriber of your own in front of each subscriber. The rules are checked on both sides of it.
   * @example Flowable.just(1).lift<number>((downstream) => downstream); // → 1
   * @remarks Demand is up to that Subscriber.
   */
  lift<R>(wrap: (downstream: Subscriber<R>) => Subscriber<T>): Types<R>[Name] {
    return this.wrap(lift(this[SOURCE], check.callback('lift', wrap)));
  }

  /**
   * Calls `fn` with each item and with the terminal signal, as notifications.
   * @example Flowable.just(1).doOnEach(({ kind }) => console.log(kind)); // → 1
   * @remarks Passes demand through.
   */
  doOnEach(fn: (notification: Notification<T>) => unknown): Types<T>[Name] {
    check.callback('doOnEach', fn);
    return this.wrap(
      watch('doOnEach', this[SOURCE], {
        next: (value) => fn({ kind: 'next', value }),
        error: (error) => fn({ kind: 'error', error }),
        complete: () => fn({ kind: 'complete' }),
      }),
    );
  }

  /**
   * Follows whichever of this stream and `other` signals first, and cancels the loser.
   * @example Flowable.just(1).delay(50).ambWith([2]); // → 2
   * @remarks Passes demand to both until one has won.
   */
  ambWith<R>(other: FlowableInput<R>): Types<T | R>[Name] {
    return this.wrap(amb<T | R>('ambWith', [this[SOURCE], toSource('ambWith', other)]));
  }

  /**
   * Shifts every signal by a number of milliseconds, or holds each item until the stream made for it signals.
   * @example Flowable.just(30, 10).delay((ms) => Flowable.timer(ms)); // → 10, 30
   * @remarks With a number, passes demand through while it holds fewer than `capacity`. With a function, reads that far ahead.
   */
  delay(wait: Wait<T>, options: DelayOptions): Types<T>[Name];
  delay(wait: Wait<T>, options?: TimeOptions): Types<T>[Name];
  delay(wait: Wait<T>, options?: DelayOptions): Types<T>[Name] {
    const checked = check.options('delay', options, DELAY_OPTIONS);
    if (typeof wait === 'function') return this.wrap(delayEach(this[SOURCE], wait, checked));
    check.duration('delay', wait);
    return this.wrap(delay(this[SOURCE], wait, checked));
  }

  /**
   * Fails with a `TimeoutError`, or goes on with `fallback`, if the next signal does not come within the limit.
   * @example Flowable.just(1).concatWith(Flowable.never()).timeout(50); // → 1, TimeoutError
   * @remarks Passes demand through. The clock runs without demand too.
   */
  timeout<R = never>(limit: Wait<T>, options?: TimeoutOptions<R>): Types<T | R>[Name] {
    const [deadlines, fallback] = timeoutArguments(limit, options);
    return this.wrap(timeout(this[SOURCE], deadlines, fallback));
  }

  /**
   * After an error, goes on with the stream that `fn` makes for it.
   * @example Flowable.error(new RangeError()).onErrorResumeNext(() => [1, 2], { when: RangeError }); // → 1, 2
   * @remarks Passes demand through.
   */
  onErrorResumeNext<R>(fn: (error: unknown) => FlowableInput<R>, options?: CatchOptions): Types<T | R>[Name];
  onErrorResumeNext<I extends FlowableInput<unknown>>(
    fn: (error: unknown) => I,
    options?: CatchOptions,
  ): Types<T | ItemOf<I>>[Name];
  onErrorResumeNext<R>(fn: (error: unknown) => FlowableInput<R>, options?: CatchOptions): Types<T | R>[Name] {
    return this.wrap(
      this.resume('onErrorResumeNext', check.callback('onErrorResumeNext', fn), options, UNKNOWN_SOURCE),
    );
  }

  /**
   * After an error, goes on with `fallback`.
   * @example Flowable.error(new Error()).onErrorResumeWith([1, 2]); // → 1, 2
   * @remarks Passes demand through.
   */
  onErrorResumeWith<R>(fallback: FlowableInput<R>, options?: CatchOptions): Types<T | R>[Name] {
    const source = toSource('onErrorResumeWith', fallback);
    return this.wrap(this.resume('onErrorResumeWith', () => source, options, source));
  }

  /**
   * Ends with the item that `fn` makes of an error, in place of that error.
   * @example Flowable.error(new Error('no')).onErrorReturn((error) => String(error)); // → 'Error: no'
   * @remarks Passes demand through.
   */
  onErrorReturn<R>(fn: (error: unknown) => R, options?: CatchOptions): Changed<Name, 'filled', T | R> {
    check.callback('onErrorReturn', fn);
    return this.wrapFilled(this.resume('onErrorReturn', (error) => [fn(error)], options));
  }

  /**
   * Ends with `item` in place of an error.
   * @example Flowable.error(new Error()).onErrorReturnItem(0); // → 0
   * @remarks Passes demand through.
   */
  onErrorReturnItem<R>(...args: [item: R, options?: CatchOptions]): Changed<Name, 'filled', T | R> {
    const source = just('onErrorReturnItem', [given('onErrorReturnItem', args)]);
    return this.wrapFilled(this.resume('onErrorReturnItem', () => source, args[1]));
  }

  /**
   * Completes in place of an error.
   * @example Flowable.error(new RangeError()).onErrorComplete({ when: RangeError }); // → nothing
   * @remarks Passes demand through.
   */
  onErrorComplete(options?: CatchOptions): Changed<Name, 'emptied', T> {
    return this.wrapEmptied(this.resume('onErrorComplete', () => EMPTY, options));
  }

  /**
   * Runs the stream `times` times in all, one run after the other.
   * @example Flowable.just(1, 2).repeat(2); // → 1, 2, 1, 2
   * @remarks Passes demand through.
   */
  repeat(times = Infinity): Changed<Name, 'repeated', T> {
    if (check.count('repeat', times) === 0) return this.wrapRepeated(EMPTY);
    return this.wrapRepeated(repeatUntil('repeat', this[SOURCE], (runs) => runs === times));
  }

  /**
   * Runs the stream again and again, until `stop` returns true after a run. It is told the number of runs so far.
   * @example Flowable.just(1).repeatUntil((runs) => runs === 3); // → 1, 1, 1
   * @remarks Passes demand through.
   */
  repeatUntil(stop: (runs: number) => unknown): Changed<Name, 'repeated', T> {
    return this.wrapRepeated(repeatUntil('repeatUntil', this[SOURCE], check.callback('repeatUntil', stop)));
  }

  /**
   * Hands the completions to `control`, runs again on each item of its result, and ends when that ends.
   * @example Flowable.just(1).repeatWhen((ends) => ends.delay(50)).take(3); // → 1, 1, 1
   * @remarks Passes demand through, and asks the control stream for one item for each completion.
   */
  repeatWhen(control: (ends: Flowable<unknown>) => FlowableInput<unknown>): Changed<Name, 'repeated', T> {
    check.callback('repeatWhen', control);
    const repeated = resubscribeWhen('repeatWhen', this[SOURCE], 'complete', (ends) => control(new Flowable(ends)));
    return this.wrapRepeated(repeated);
  }

  /**
   * Runs the stream once, from the first subscription on, and gives every subscriber all its signals.
   * @example Single.fromCallable(() => [1]).cache().repeat(2).distinct(); // → [1]
   * @remarks Requests without bound, holds every item, and never cancels its source.
   */
  cache(): Types<T>[Name] {
    return this.wrap(cache(this[SOURCE]));
  }

  private resume<R>(
    name: string,
    fn: (error: unknown) => FlowableInput<R>,
    options?: CatchOptions,
    upcoming?: Tempered,
  ): Source<T | R> {
    return onErrorResume(name, this[SOURCE], fn, check.options(name, options, CATCH_OPTIONS), upcoming);
  }
}
