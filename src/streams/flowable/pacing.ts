import { DROP_OPTIONS, OVERFLOW_OPTIONS, type DropOptions, type OverflowOptions } from '../../kit/overflow.js';
import { SOURCE } from '../../kit/source.js';
import { WEIGHT_OPTIONS, type WeightOptions } from '../../kit/weight.js';
import { skipUntil } from '../../operators/filtering/skip.js';
import { takeUntil } from '../../operators/filtering/take.js';
import { onBackpressure, onBackpressureReduce } from '../../operators/overflow/on-backpressure.js';
import { rebatchRequests } from '../../operators/scheduling/observe-on.js';
import {
  SAMPLE_OPTIONS,
  THROTTLE_OPTIONS,
  type SampleOptions,
  type ThrottleOptions,
} from '../../operators/timing/latest.js';
import { RATE_LIMIT_OPTIONS, rateLimit, type RateLimitOptions } from '../../operators/timing/rate-limit.js';
import { timeInterval, timestamp, type Timed } from '../../operators/timing/stamps.js';
import { splitByAge } from '../../operators/timing/tail.js';
import { debounce, sample, throttleFirst, throttleLatest } from '../../operators/timing/throttle.js';
import * as check from '../../protocol/checks.js';
import { TIME_OPTIONS, type TimeOptions } from '../../schedulers/default.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { after, identity, waitFor, type Wait } from '../arguments.js';
import { Flowable } from '../index.js';
import { Batching } from './batching.js';

/** `Flowable`'s methods for going by the clock, and for sources that are faster than their consumer. */
export abstract class Pacing<T> extends Batching<T> {
  /**
   * Emits an item once a wait has passed with no newer one, and the last item on completion.
   * @example Flowable.just(1, 2).concatWith(Flowable.just(3).delay(100)).debounce(50); // → 2, 3
   * @remarks Requests without bound. Without demand, keeps the latest item.
   */
  debounce(wait: Wait<T>, options?: ThrottleOptions<T>): Flowable<T> {
    const checked = check.options('debounce', options, THROTTLE_OPTIONS);
    return new Flowable(debounce(this[SOURCE], waitFor('debounce', wait, checked), checked));
  }

  /**
   * Emits the newest item at the end of each period, or each time another stream emits.
   * @example Flowable.interval(100).sample(260).take(2); // → 1, 4
   * @remarks Requests without bound. Without demand, keeps the latest item.
   */
  sample(beat: number | FlowableInput<unknown>, options?: SampleOptions<T>): Flowable<T> {
    const checked = typeof beat === 'number' ? check.period('sample', beat) : toSource('sample', beat);
    return new Flowable(sample('sample', this[SOURCE], checked, check.options('sample', options, SAMPLE_OPTIONS)));
  }

  /**
   * Emits an item, and then drops all others for `period`.
   * @example Flowable.interval(100).throttleFirst(250).take(2); // → 0, 3
   * @remarks Requests without bound. Without demand, keeps the latest item that it let through.
   */
  throttleFirst(period: number, options?: ThrottleOptions<T>): Flowable<T> {
    check.duration('throttleFirst', period);
    return new Flowable(throttleFirst(this[SOURCE], period, check.options('throttleFirst', options, THROTTLE_OPTIONS)));
  }

  /**
   * Emits the newest item at the end of each period, as `sample` does.
   * @example Flowable.interval(100).throttleLast(260).take(2); // → 1, 4
   * @remarks Requests without bound. Without demand, keeps the latest item.
   */
  throttleLast(period: number, options?: SampleOptions<T>): Flowable<T> {
    const checked = check.options('throttleLast', options, SAMPLE_OPTIONS);
    return new Flowable(sample('throttleLast', this[SOURCE], check.period('throttleLast', period), checked));
  }

  /**
   * Emits an item at once, and then the newest one after each `period` for as long as items keep coming.
   * @example Flowable.interval(100).throttleLatest(260).take(3); // → 0, 2, 5
   * @remarks Requests without bound. Without demand, keeps the latest item.
   */
  throttleLatest(period: number, options?: SampleOptions<T>): Flowable<T> {
    check.duration('throttleLatest', period);
    return new Flowable(throttleLatest(this[SOURCE], period, check.options('throttleLatest', options, SAMPLE_OPTIONS)));
  }

  /**
   * Lets at most `count` items through in any stretch of `period`, by slowing demand. It drops nothing.
   * @example Flowable.range(1, 5).rateLimit(2, 100); // → 1, 2, 3, 4, 5
   * @remarks Requests one item at a time, and holds none. With `weigh`, `count` is a weight, and one item may wait.
   */
  rateLimit(count: number, period: number, options: RateLimitOptions<T>): Flowable<T>;
  rateLimit(count: number, period: number, options?: TimeOptions): Flowable<T>;
  rateLimit(count: number, period: number, options?: RateLimitOptions<T>): Flowable<T> {
    check.size('rateLimit', count, 'the count');
    check.period('rateLimit', period);
    return new Flowable(
      rateLimit(this[SOURCE], count, period, check.options('rateLimit', options, RATE_LIMIT_OPTIONS)),
    );
  }

  /**
   * Completes after `ms` milliseconds.
   * @example Flowable.interval(100).takeFor(250); // → 0, 1
   * @remarks Passes demand through.
   */
  takeFor(ms: number, options?: TimeOptions): Flowable<T> {
    return new Flowable(takeUntil('takeFor', this[SOURCE], after('takeFor', ms, options)));
  }

  /**
   * Drops the items of the first `ms` milliseconds.
   * @example Flowable.interval(100).skipFor(250).take(2); // → 2, 3
   * @remarks Passes demand through, and replaces dropped items.
   */
  skipFor(ms: number, options?: ThrottleOptions<T>): Flowable<T> {
    const { scheduler, onDrop } = check.options('skipFor', options, THROTTLE_OPTIONS);
    return new Flowable(skipUntil('skipFor', this[SOURCE], after('skipFor', ms, { scheduler }), { onDrop }));
  }

  /**
   * Emits the items of the last `ms` milliseconds, once the source has completed.
   * @example Flowable.interval(100).take(5).takeLastFor(150); // → 3, 4
   * @remarks Requests without bound, and holds the items of `ms` milliseconds.
   */
  takeLastFor(ms: number, options?: ThrottleOptions<T>): Flowable<T> {
    const checked = check.options('takeLastFor', options, THROTTLE_OPTIONS);
    return new Flowable(splitByAge('takeLastFor', this[SOURCE], check.duration('takeLastFor', ms), 'tail', checked));
  }

  /**
   * Drops the items of the last `ms` milliseconds.
   * @example Flowable.interval(100).take(5).skipLastFor(150); // → 0, 1, 2
   * @remarks Reads while there is demand, and holds the items of `ms` milliseconds.
   */
  skipLastFor(ms: number, options?: ThrottleOptions<T>): Flowable<T> {
    const checked = check.options('skipLastFor', options, THROTTLE_OPTIONS);
    return new Flowable(splitByAge('skipLastFor', this[SOURCE], check.duration('skipLastFor', ms), 'head', checked));
  }

  /**
   * Pairs each item with the scheduler's time when it came.
   * @example Flowable.just('a').timestamp().map(({ value, time }) => [value, typeof time]); // → ['a', 'number']
   * @remarks Passes demand through.
   */
  timestamp(options?: TimeOptions): Flowable<Timed<T>> {
    return new Flowable(timestamp(this[SOURCE], check.options('timestamp', options, TIME_OPTIONS)));
  }

  /**
   * Pairs each item with the time since the item before it, or since the subscription.
   * @example Flowable.interval(100).timeInterval().take(2); // → { value: 0, time: 100 }, { value: 1, time: 100 }
   * @remarks Passes demand through.
   */
  timeInterval(options?: TimeOptions): Flowable<Timed<T>> {
    return new Flowable(timeInterval(this[SOURCE], check.options('timeInterval', options, TIME_OPTIONS)));
  }

  /**
   * Holds the items that find no demand, up to `capacity`, and then does as `overflow` says.
   * @example Flowable.range(1, 3).onBackpressureBuffer({ capacity: 100 }); // → 1, 2, 3
   * @remarks Requests without bound, and holds `capacity` items, by default 1024. An error waits behind them.
   * With `weigh`, it holds up to `maxWeight`, and `capacity` has no default.
   */
  onBackpressureBuffer(options: OverflowOptions<T> & WeightOptions<T>): Flowable<T>;
  onBackpressureBuffer(options?: OverflowOptions<T>): Flowable<T>;
  onBackpressureBuffer(options?: OverflowOptions<T> & WeightOptions<T>): Flowable<T> {
    const checked = check.options('onBackpressureBuffer', options, { ...OVERFLOW_OPTIONS, ...WEIGHT_OPTIONS });
    return new Flowable(onBackpressure('onBackpressureBuffer', this[SOURCE], checked));
  }

  /**
   * Drops the items that find no demand.
   * @example Flowable.range(1, 5).onBackpressureDrop().mapAsync(async (n) => n); // → 1
   * @remarks Requests without bound, and holds nothing.
   */
  onBackpressureDrop(options?: DropOptions<T>): Flowable<T> {
    const { onDrop } = check.options('onBackpressureDrop', options, DROP_OPTIONS);
    return new Flowable(onBackpressure('onBackpressureDrop', this[SOURCE], { overflow: 'drop', onDrop }));
  }

  /**
   * Keeps only the newest of the items that find no demand.
   * @example Flowable.range(1, 5).onBackpressureLatest().mapAsync(async (n) => n); // → 1, 5
   * @remarks Requests without bound, and holds one item.
   */
  onBackpressureLatest(options?: DropOptions<T>): Flowable<T> {
    const { onDrop } = check.options('onBackpressureLatest', options, DROP_OPTIONS);
    return new Flowable(onBackpressure('onBackpressureLatest', this[SOURCE], { overflow: 'latest', onDrop }));
  }

  /**
   * Folds the items that find no demand into one, starting from the first of them or from a new seed.
   * @example Flowable.range(1, 5).onBackpressureReduce((total, n) => total + n).mapAsync(async (n) => n); // → 1, 14
   * @remarks Requests without bound, and holds one value.
   */
  onBackpressureReduce(fn: (accumulator: T, item: T) => T): Flowable<T>;
  onBackpressureReduce<A>(fn: (accumulator: A, item: T) => A, createSeed: () => A): Flowable<A>;
  onBackpressureReduce(fn: (accumulator: T, item: T) => T, createSeed?: () => T): Flowable<T> {
    check.callback('onBackpressureReduce', fn);
    check.optionalCallback('onBackpressureReduce', createSeed, 'createSeed');
    const begin = createSeed === undefined ? identity<T> : (item: T) => fn(createSeed(), item);
    return new Flowable(onBackpressureReduce(this[SOURCE], begin, fn));
  }

  /**
   * Asks the source for `size` items and then for batches of three quarters of that, whatever is asked of it.
   * @example Flowable.range(1, 3).rebatchRequests(2); // → 1, 2, 3
   * @remarks Reads `size` items ahead.
   */
  rebatchRequests(size: number): Flowable<T> {
    return new Flowable(rebatchRequests(this[SOURCE], check.size('rebatchRequests', size)));
  }
}
