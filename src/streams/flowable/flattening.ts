import { DROP_OPTIONS } from '../../kit/overflow.js';
import { SOURCE, type Source } from '../../kit/source.js';
import { WEIGHT_OPTIONS, type WeightOptions } from '../../kit/weight.js';
import { concatMapEager } from '../../operators/flattening/concat-map-eager.js';
import { concatMap } from '../../operators/flattening/concat-map.js';
import { flatMap } from '../../operators/flattening/flat-map.js';
import {
  MAP_ASYNC_OPTIONS,
  mapAsync,
  type AsyncMapper,
  type MapAsyncOptions,
} from '../../operators/flattening/map-async.js';
import {
  DELAY_ERROR_OPTIONS,
  JOIN_OPTIONS,
  MERGE_OPTIONS,
  type DelayErrorOptions,
  type FlatMapper,
  type JoinOptions,
  type MergeOptions,
} from '../../operators/flattening/options.js';
import { switchMap, type ExhaustOptions } from '../../operators/flattening/switch-map.js';
import { rejectingFailures, type Rejected } from '../../operators/rejecting/rejection.js';
import * as check from '../../protocol/checks.js';
import type { FlowableInput, ItemOf } from '../../sources/input.js';
import { Completable, Flowable } from '../index.js';
import { diverted, REJECTS_OPTIONS, type RejectsOptions } from '../rejects.js';
import { Filtering } from './filtering.js';

/** `Flowable`'s methods for turning each item into a stream or a promise. */
export abstract class Flattening<T> extends Filtering<T> {
  /**
   * Replaces each item with the result of an async function, running up to `concurrency` calls at a time.
   * @example Flowable.range(1, 3).mapAsync(async (n) => n * 2, { concurrency: 2 }); // → 2, 4, 6
   * @remarks Holds `concurrency` items, running or done. In order, an error waits behind the earlier results.
   * With `weigh`, those items weigh at most `maxWeight` together, and one more may wait for room.
   */
  mapAsync<R>(fn: AsyncMapper<T, R>, options: MapAsyncOptions & WeightOptions<T> & RejectsOptions<T>): Flowable<R>;
  mapAsync<R>(fn: AsyncMapper<T, R>, options?: MapAsyncOptions): Flowable<R>;
  mapAsync<R>(fn: AsyncMapper<T, R>, options?: MapAsyncOptions & WeightOptions<T> & RejectsOptions<T>): Flowable<R> {
    check.callback('mapAsync', fn);
    const checked = check.options('mapAsync', options, { ...MAP_ASYNC_OPTIONS, ...WEIGHT_OPTIONS, ...REJECTS_OPTIONS });
    const call: AsyncMapper<T, R | Rejected> = checked.rejects === undefined ? fn : rejectingFailures(fn);
    return new Flowable(diverted('mapAsync', mapAsync('mapAsync', this[SOURCE], call, checked), checked.rejects));
  }

  /**
   * Turns each item into a stream, runs up to `concurrency` of them, and emits their items as they come.
   * @example Flowable.just(30, 10).flatMap((ms) => Flowable.just(ms).delay(ms)); // → 10, 30
   * @remarks Requests `concurrency` items, and reads `prefetch` ahead from each inner stream.
   */
  flatMap<R>(fn: FlatMapper<T, R>, options?: MergeOptions): Flowable<R>;
  flatMap<I extends FlowableInput<unknown>>(
    fn: (item: T, index: number) => I,
    options?: MergeOptions,
  ): Flowable<ItemOf<I>>;
  flatMap<R>(fn: FlatMapper<T, R>, options?: MergeOptions): Flowable<R> {
    return new Flowable(flatten('flatMap', flatMap, this[SOURCE], fn, options, MERGE_OPTIONS));
  }

  /**
   * Turns each item into a stream, and runs these one after the other.
   * @example Flowable.just(1, 2).concatMap((n) => [n, n * 10]); // → 1, 10, 2, 20
   * @remarks Reads `prefetch` items ahead, and passes demand through to the inner stream.
   */
  concatMap<R>(fn: FlatMapper<T, R>, options?: JoinOptions): Flowable<R>;
  concatMap<I extends FlowableInput<unknown>>(
    fn: (item: T, index: number) => I,
    options?: JoinOptions,
  ): Flowable<ItemOf<I>>;
  concatMap<R>(fn: FlatMapper<T, R>, options?: JoinOptions): Flowable<R> {
    return new Flowable(flatten('concatMap', concatMap, this[SOURCE], fn, options, JOIN_OPTIONS));
  }

  /**
   * Turns each item into a stream, runs up to `concurrency` of them, and emits their items stream by stream.
   * @example Flowable.just(30, 10).concatMapEager((ms) => Flowable.just(ms).delay(ms)); // → 30, 10
   * @remarks Requests `concurrency` items, and reads `prefetch` ahead from each inner stream.
   */
  concatMapEager<R>(fn: FlatMapper<T, R>, options?: MergeOptions): Flowable<R>;
  concatMapEager<I extends FlowableInput<unknown>>(
    fn: (item: T, index: number) => I,
    options?: MergeOptions,
  ): Flowable<ItemOf<I>>;
  concatMapEager<R>(fn: FlatMapper<T, R>, options?: MergeOptions): Flowable<R> {
    return new Flowable(flatten('concatMapEager', concatMapEager, this[SOURCE], fn, options, MERGE_OPTIONS));
  }

  /**
   * Turns each item into a stream, and cancels that stream when the next item comes.
   * @example Flowable.just(1, 2).switchMap((n) => Flowable.just(n).delay(10)); // → 2
   * @remarks Requests without bound, and passes demand through to the inner stream.
   */
  switchMap<R>(fn: FlatMapper<T, R>, options?: DelayErrorOptions): Flowable<R>;
  switchMap<I extends FlowableInput<unknown>>(
    fn: (item: T, index: number) => I,
    options?: DelayErrorOptions,
  ): Flowable<ItemOf<I>>;
  switchMap<R>(fn: FlatMapper<T, R>, options?: DelayErrorOptions): Flowable<R> {
    return new Flowable(flatten('switchMap', switchMap, this[SOURCE], fn, options, DELAY_ERROR_OPTIONS));
  }

  /**
   * Turns an item into a stream, and drops the items that come while that stream runs.
   * @example Flowable.just(1, 2).exhaustMap((n) => Flowable.just(n).delay(10)); // → 1
   * @remarks Requests without bound, and passes demand through to the inner stream.
   */
  exhaustMap<R>(fn: FlatMapper<T, R>, options?: ExhaustOptions<T>): Flowable<R>;
  exhaustMap<I extends FlowableInput<unknown>>(
    fn: (item: T, index: number) => I,
    options?: ExhaustOptions<T>,
  ): Flowable<ItemOf<I>>;
  exhaustMap<R>(fn: FlatMapper<T, R>, options?: ExhaustOptions<T>): Flowable<R> {
    const checked = check.options('exhaustMap', options, { ...DELAY_ERROR_OPTIONS, ...DROP_OPTIONS });
    return new Flowable(switchMap('exhaustMap', this[SOURCE], check.callback('exhaustMap', fn), checked, true));
  }

  /**
   * Like `flatMap`, for work that has no result.
   * @example Flowable.just(1, 2).flatMapCompletable((n) => Completable.fromAction(() => console.log(n))); // → nothing
   * @remarks Requests `concurrency` items.
   */
  flatMapCompletable(fn: FlatMapper<T, unknown>, options?: MergeOptions): Completable {
    return new Completable(flatten('flatMapCompletable', flatMap, this[SOURCE], fn, options, MERGE_OPTIONS));
  }

  /**
   * Like `concatMap`, for work that has no result.
   * @example Flowable.just(1, 2).concatMapCompletable(async (n) => console.log(n)); // → nothing
   * @remarks Reads `prefetch` items ahead.
   */
  concatMapCompletable(fn: FlatMapper<T, unknown>, options?: JoinOptions): Completable {
    return new Completable(flatten('concatMapCompletable', concatMap, this[SOURCE], fn, options, JOIN_OPTIONS));
  }

  /**
   * Like `switchMap`, for work that has no result.
   * @example Flowable.just(1, 2).switchMapCompletable(() => Completable.timer(10)); // → nothing
   * @remarks Requests without bound.
   */
  switchMapCompletable(fn: FlatMapper<T, unknown>, options?: DelayErrorOptions): Completable {
    return new Completable(flatten('switchMapCompletable', switchMap, this[SOURCE], fn, options, DELAY_ERROR_OPTIONS));
  }
}

function flatten<T, R, O extends object>(
  name: string,
  operator: (name: string, source: Source<T>, fn: FlatMapper<T, R>, options: NoInfer<O>) => Source<R>,
  source: Source<T>,
  fn: FlatMapper<T, R>,
  options: O | undefined,
  checks: check.Checks<O>,
): Source<R> {
  return operator(name, source, check.callback(name, fn), check.options(name, options, checks));
}
