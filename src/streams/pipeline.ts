import { trust } from '../kit/foreign.js';
import { SOURCE, type Source } from '../kit/source.js';
import { PREFETCH_OPTIONS, type PrefetchOptions } from '../operators/flattening/options.js';
import { Discarding } from '../operators/observing/discards.js';
import { inspect, type StageReading } from '../operators/observing/inspect.js';
import { label } from '../operators/observing/label.js';
import { log, watch, type LogOptions } from '../operators/observing/lifecycle.js';
import { meter, METER_OPTIONS, type MeterOptions, type MeterReading } from '../operators/observing/meter.js';
import {
  resubscribeWhen,
  retry,
  RETRY_OPTIONS,
  type BackoffOptions,
  type RetryOptions,
} from '../operators/recovering/resubscribe.js';
import { observeOn } from '../operators/scheduling/observe-on.js';
import { subscribeOn, unsubscribeOn } from '../operators/scheduling/subscribe-on.js';
import { delaySubscription } from '../operators/timing/delay.js';
import * as check from '../protocol/checks.js';
import { settings } from '../protocol/hooks.js';
import type { Scheduler } from '../protocol/interfaces.js';
import { TIME_OPTIONS, type TimeOptions } from '../schedulers/default.js';
import type { FlowableInput } from '../sources/input.js';
import { moment, type Moment } from './arguments.js';
import { Flowable } from './index.js';

/**
 * The operators that every stream type has, and that never look at an item.
 * @typeParam Self That type.
 */
export abstract class Pipeline<T, Self> {
  readonly [SOURCE]: Source<T>;

  constructor(source: Source<T>) {
    const { onAssembly } = settings;
    this[SOURCE] = onAssembly === undefined ? source : trust(source.name, onAssembly(source, source.name));
  }

  /** A stream of this type on another source. */
  protected abstract wrap(source: Source<T>): Self;

  /**
   * Converts the stream with `fn`, so that a chain can go on reading left to right.
   * @example Flowable.just(1, 2).to((numbers) => numbers.toList()); // → [1, 2]
   * @remarks Requests and holds nothing itself.
   */
  to<R>(fn: (stream: this) => R): R {
    return check.callback('to', fn)(this);
  }

  /**
   * Hides what the stream is, such as a processor, and keeps it from being fused with what follows.
   * @example Flowable.just(1, 2).hide(); // → 1, 2
   * @remarks Passes demand through.
   */
  hide(): Self {
    return this.wrap(watch('hide', this[SOURCE], {}));
  }

  /**
   * Calls `fn` on each subscription.
   * @example Flowable.just(1).doOnSubscribe(() => console.log('started')); // → 1
   * @remarks Passes demand through.
   */
  doOnSubscribe(fn: () => unknown): Self {
    return this.wrap(watch('doOnSubscribe', this[SOURCE], { subscribe: check.callback('doOnSubscribe', fn) }));
  }

  /**
   * Calls `fn` when the stream is cancelled before its end.
   * @example Flowable.range(1, 9).doOnCancel(() => console.log('cut short')).take(1); // → 1
   * @remarks Passes demand through.
   */
  doOnCancel(fn: () => unknown): Self {
    return this.wrap(watch('doOnCancel', this[SOURCE], { cancel: check.callback('doOnCancel', fn) }));
  }

  /**
   * Calls `fn` with the error, before passing it on.
   * @example Flowable.error(new RangeError()).doOnError((error) => console.log(error)); // → RangeError
   * @remarks Passes demand through.
   */
  doOnError(fn: (error: unknown) => unknown): Self {
    return this.wrap(watch('doOnError', this[SOURCE], { error: check.callback('doOnError', fn) }));
  }

  /**
   * Calls `fn` before the stream completes or fails.
   * @example Flowable.just(1).doOnTerminate(() => console.log('ending')); // → 1
   * @remarks Passes demand through.
   */
  doOnTerminate(fn: () => unknown): Self {
    const complete = check.callback('doOnTerminate', fn);
    return this.wrap(watch('doOnTerminate', this[SOURCE], { complete, error: () => fn() }));
  }

  /**
   * Calls `fn` after the stream has completed or failed.
   * @example Flowable.just(1).doAfterTerminate(() => console.log('ended')); // → 1
   * @remarks Passes demand through.
   */
  doAfterTerminate(fn: () => unknown): Self {
    const afterTerminate = check.callback('doAfterTerminate', fn);
    return this.wrap(watch('doAfterTerminate', this[SOURCE], { afterTerminate }));
  }

  /**
   * Calls `fn` once, after the stream has completed, failed or been cancelled.
   * @example Flowable.range(1, 9).doFinally(() => console.log('over')).take(1); // → 1
   * @remarks Passes demand through. For a clean-up that must be waited for, see `using`.
   */
  doFinally(fn: () => unknown): Self {
    check.callback('doFinally', fn);
    return this.wrap(watch('doFinally', this[SOURCE], { afterTerminate: fn, afterCancel: fn }));
  }

  /**
   * Calls `fn` once with each item that a stage above filters out, drops, or still holds when the stream ends.
   * @example Flowable.range(1, 3).filter((n) => n > 2).doOnDiscard((n) => console.log('lost', n)); // → 3
   * @remarks Passes demand through. The end of the stream waits for a promise that `fn` returns.
   */
  doOnDiscard(fn: (item: unknown) => unknown): Self {
    return this.wrap(new Discarding(this[SOURCE], check.callback('doOnDiscard', fn)));
  }

  /**
   * Prints every signal, request and cancel that passes this point.
   * @example Flowable.just(1).log('numbers'); // → 1
   * @remarks Passes demand through.
   */
  log(label: string, options?: LogOptions): Self {
    check.text('log', label, 'the label');
    return this.wrap(log(this[SOURCE], label, check.options('log', options, { logger: check.callback })));
  }

  /**
   * Reports progress at intervals and once at the end, and says which side a stalled stream is waiting for.
   * @example Flowable.just(1).meter(({ count, waitingFor }) => console.log(count, waitingFor), { every: 500 }); // → 1
   * @remarks Passes demand through.
   */
  meter(report: (reading: MeterReading) => void, options?: MeterOptions): Self {
    check.callback('meter', report);
    return this.wrap(meter(this[SOURCE], report, check.options('meter', options, METER_OPTIONS)));
  }

  /**
   * Names the stage just above it, for `inspect` and for error messages.
   * @example Flowable.just(1).map((n) => n + 1).label('increment'); // → 2
   * @remarks Adds no stage, and costs nothing.
   */
  label(text: string): Self {
    return this.wrap(label(this[SOURCE], check.text('label', text, 'the label')));
  }

  /**
   * Reports on every stage above it, from the source down, at intervals and once at the end.
   * @example Flowable.just(1).inspect((stages) => console.table(stages), { every: 500 }); // → 1
   * @remarks Passes demand through.
   */
  inspect(report: (stages: StageReading[]) => void, options?: MeterOptions): Self {
    check.callback('inspect', report);
    const checked = check.options('inspect', options, METER_OPTIONS);
    return this.wrap(inspect('inspect', this[SOURCE], (stages) => report(stages), checked));
  }

  /**
   * Delivers signals in tasks of `scheduler`; on `Schedulers.macrotask`, timers and I/O run in between.
   * @example Flowable.range(1, 3).observeOn(Schedulers.macrotask); // → 1, 2, 3
   * @remarks Reads `prefetch` items ahead. An error waits behind them.
   */
  observeOn(scheduler: Scheduler, options?: PrefetchOptions): Self {
    check.scheduler('observeOn', scheduler);
    const checked = check.options('observeOn', options, PREFETCH_OPTIONS);
    return this.wrap(observeOn(this[SOURCE], scheduler, checked));
  }

  /**
   * Subscribes to the source in a task of `scheduler`.
   * @example Flowable.just(1).subscribeOn(Schedulers.microtask); // → 1
   * @remarks Passes demand through.
   */
  subscribeOn(scheduler: Scheduler): Self {
    return this.wrap(subscribeOn(this[SOURCE], check.scheduler('subscribeOn', scheduler)));
  }

  /**
   * Cancels the source in a task of `scheduler`. If the source gives 1,024 more items before that runs, it is cancelled then.
   * @example Flowable.interval(10).unsubscribeOn(Schedulers.macrotask).take(1); // → 0
   * @remarks Passes demand through.
   */
  unsubscribeOn(scheduler: Scheduler): Self {
    return this.wrap(unsubscribeOn(this[SOURCE], check.scheduler('unsubscribeOn', scheduler)));
  }

  /**
   * Subscribes to the source after a number of milliseconds, or when another stream signals.
   * @example Flowable.just(1).delaySubscription(100); // → 1
   * @remarks Passes demand through.
   */
  delaySubscription(until: Moment, options?: TimeOptions): Self {
    const start = moment('delaySubscription', until, check.options('delaySubscription', options, TIME_OPTIONS));
    return this.wrap(delaySubscription('delaySubscription', this[SOURCE], start));
  }

  /**
   * Subscribes again after an error, at most `retries` times, at once or after the wait that `backoff` gives.
   * @example Flowable.just(1).concatWith(Flowable.error(new RangeError())).retry(2, { backoff: 100, jitter: 0.5 }); // → 1, 1, 1, RangeError
   * @remarks Passes demand through. `maxBackoff` and `jitter` also shorten the waits that a function gives.
   */
  retry(retries: number | undefined, options: BackoffOptions): Self;
  retry(retries?: number, options?: RetryOptions): Self;
  retry(retries = Infinity, options?: BackoffOptions): Self {
    check.count('retry', retries, 'the number of retries');
    return this.wrap(retry(this[SOURCE], retries, check.options('retry', options, RETRY_OPTIONS)));
  }

  /**
   * Hands the errors to `control`, subscribes again on each item of its result, and ends when that ends.
   * @example Flowable.just(1).concatWith(Flowable.error(new Error())).retryWhen((errors) => errors.take(2).delay(50)); // → 1, 1, 1
   * @remarks Passes demand through, and asks the control stream for one item for each error.
   */
  retryWhen(control: (errors: Flowable<unknown>) => FlowableInput<unknown>): Self {
    check.callback('retryWhen', control);
    return this.wrap(resubscribeWhen('retryWhen', this[SOURCE], 'error', (errors) => control(new Flowable(errors))));
  }
}
