import type { Pairs } from '../../fusion/pairs.js';
import { SOURCE } from '../../kit/source.js';
import { UNKNOWN_SOURCE, type Tempered } from '../../kit/temperature.js';
import {
  MAP_ASYNC_OPTIONS,
  mapAsync,
  type AsyncMapper,
  type MapAsyncContext,
  type MapAsyncOptions,
} from '../../operators/flattening/map-async.js';
import { pair, subscribePairs, toPairs, trustPairs, type BiFlowableInput } from '../../operators/pairs/tuples.js';
import { CATCH_OPTIONS, onErrorResume, type CatchOptions } from '../../operators/recovering/fallbacks.js';
import type { DelayOptions } from '../../operators/timing/delay.js';
import * as check from '../../protocol/checks.js';
import type { BiSubscriber } from '../../protocol/interfaces.js';
import type { Awaitable } from '../../protocol/promises.js';
import type { TimeOptions } from '../../schedulers/default.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import type { TimeoutOptions, Wait } from '../arguments.js';
import type { BiFlowable, Flowable } from '../index.js';
import { Leaving } from './leaving.js';

type AsyncPairMapper<A, B, R> = (first: A, second: B, context: MapAsyncContext) => Awaitable<R>;

/** A wait after a pair: milliseconds, or a function that gives a stream whose first signal ends the wait. */
type PairWait<A, B> = number | ((first: A, second: B) => FlowableInput<unknown>);

const tupleWait = <A, B>(wait: PairWait<A, B>): Wait<[A, B]> =>
  typeof wait === 'function' ? (tuple) => wait(...tuple) : wait;

/** `BiFlowable`'s methods for promises, time, errors and extensions, which are `Flowable`'s, on tuples. */
export abstract class Delegating<A, B> extends Leaving<A, B> {
  /**
   * Replaces the first value with the result of an async function, running up to `concurrency` calls at a time.
   * @example BiFlowable.attach([1, 2], 5).mapAsync1(async (n, factor) => n * factor); // → [5, 5], [10, 5]
   * @remarks Holds `concurrency` pairs, running or done. In order, an error waits behind the earlier results.
   */
  mapAsync1<R>(fn: AsyncPairMapper<A, B, R>, options?: MapAsyncOptions): BiFlowable<R, B> {
    check.callback('mapAsync1', fn);
    return this.mapTuples('mapAsync1', async ([a, b], call) => pair('mapAsync1', await fn(a, b, call), b), options);
  }

  /**
   * Replaces the second value with the result of an async function, running up to `concurrency` calls at a time.
   * @example BiFlowable.attach([1, 2], 5).mapAsync2(async (n, factor) => n * factor); // → [1, 5], [2, 10]
   * @remarks Holds `concurrency` pairs, running or done. In order, an error waits behind the earlier results.
   */
  mapAsync2<R>(fn: AsyncPairMapper<A, B, R>, options?: MapAsyncOptions): BiFlowable<A, R> {
    check.callback('mapAsync2', fn);
    return this.mapTuples('mapAsync2', async ([a, b], call) => pair('mapAsync2', a, await fn(a, b, call)), options);
  }

  /**
   * Shifts every signal by a number of milliseconds, or holds each pair until the stream made for it signals.
   * @example BiFlowable.zip(['a', 'b'], [30, 10]).delay((_, ms) => Flowable.timer(ms)); // → ['b', 10], ['a', 30]
   * @remarks With a number, passes demand through and holds the pairs under way. With a function, holds up to 128.
   */
  delay(wait: PairWait<A, B>, options: DelayOptions): BiFlowable<A, B>;
  delay(wait: PairWait<A, B>, options?: TimeOptions): BiFlowable<A, B>;
  delay(wait: PairWait<A, B>, options?: DelayOptions): BiFlowable<A, B> {
    return this.ofTuples(this.toFlowable().delay(tupleWait(wait), options));
  }

  /**
   * Fails with a `TimeoutError`, or goes on with `fallback`, if the next signal does not come within the limit.
   * @example Flowable.never().indexed().timeout(50, { fallback: [['late', 0]] }); // → ['late', 0]
   * @remarks Passes demand through. The clock runs without demand too.
   */
  timeout<C = never, D = never>(
    limit: PairWait<A, B>,
    options?: TimeoutOptions<readonly [C, D]>,
  ): BiFlowable<A | C, B | D> {
    const checked = options?.fallback ? { ...options, fallback: toPairs('timeout', options.fallback) } : options;
    return this.ofTuples<A | C, B | D>(this.toFlowable().timeout(tupleWait(limit), checked));
  }

  /**
   * After an error, goes on with the pairs that `fn` makes for it.
   * @example BiFlowable.error(new Error()).onErrorResumeNext(() => new Map([['a', 1]])); // → ['a', 1]
   * @remarks Passes demand through.
   */
  onErrorResumeNext<C, D>(
    fn: (error: unknown) => BiFlowableInput<C, D>,
    options?: CatchOptions,
  ): BiFlowable<A | C, B | D> {
    return this.resume('onErrorResumeNext', check.callback('onErrorResumeNext', fn), options, UNKNOWN_SOURCE);
  }

  /**
   * After an error, goes on with `fallback`.
   * @example BiFlowable.error(new Error()).onErrorResumeWith([['a', 1]]); // → ['a', 1]
   * @remarks Passes demand through.
   */
  onErrorResumeWith<C, D>(fallback: BiFlowableInput<C, D>, options?: CatchOptions): BiFlowable<A | C, B | D> {
    const source = toSource('onErrorResumeWith', fallback);
    return this.resume('onErrorResumeWith', () => source, options, source);
  }

  /**
   * Ends with the pair that `fn` makes of an error, in place of that error.
   * @example BiFlowable.error(new Error('no')).onErrorReturn((error) => ['failed', String(error)]); // → ['failed', 'Error: no']
   * @remarks Passes demand through.
   */
  onErrorReturn<C, D>(fn: (error: unknown) => readonly [C, D], options?: CatchOptions): BiFlowable<A | C, B | D> {
    check.callback('onErrorReturn', fn);
    return this.resume('onErrorReturn', (error) => [fn(error)], options);
  }

  /**
   * Completes in place of an error.
   * @example BiFlowable.error(new RangeError()).onErrorComplete({ when: RangeError }); // → nothing
   * @remarks Passes demand through.
   */
  onErrorComplete(options?: CatchOptions): BiFlowable<A, B> {
    return this.resume<A, B>('onErrorComplete', () => [], options);
  }

  /**
   * Calls `fn` before the stream completes.
   * @example BiFlowable.empty().doOnComplete(() => console.log('done')); // → nothing
   * @remarks Passes demand through.
   */
  doOnComplete(fn: () => unknown): BiFlowable<A, B> {
    return this.ofTuples(this.toFlowable().doOnComplete(fn));
  }

  /**
   * Calls `fn` with the amount of each request.
   * @example Flowable.range(7).indexed().doOnRequest((n) => console.log(n)).take(1); // → [7, 0]
   * @remarks Passes demand through.
   */
  doOnRequest(fn: (n: number) => unknown): BiFlowable<A, B> {
    return this.ofTuples(this.toFlowable().doOnRequest(fn));
  }

  /**
   * Applies a function from pairs to pairs, as if it were a method.
   * @example BiFlowable.attach([1], 'a').compose((pairs) => pairs.flip()); // → ['a', 1]
   * @remarks Requests and holds nothing itself.
   */
  compose<C, D>(fn: (pairs: BiFlowable<A, B>) => BiFlowableInput<C, D>): BiFlowable<C, D> {
    return this.wrap(toPairs('compose', check.callback('compose', fn)(this as unknown as BiFlowable<A, B>)));
  }

  /**
   * Puts a BiSubscriber of your own in front of each subscriber. The rules are checked on both sides of it.
   * @example BiFlowable.attach([1], 'a').lift<number, string>((downstream) => downstream); // → [1, 'a']
   * @remarks Demand is up to that BiSubscriber.
   */
  lift<C, D>(wrap: (downstream: BiSubscriber<C, D>) => BiSubscriber<A, B>): BiFlowable<C, D> {
    check.callback('lift', wrap);
    return this.wrap(
      trustPairs('lift', { subscribe: (downstream) => subscribePairs(this[SOURCE], wrap(downstream), downstream) }),
    );
  }

  private ofTuples<C, D>(tuples: Flowable<readonly [C, D]>): BiFlowable<C, D> {
    return this.wrap(tuples[SOURCE] as Pairs<C, D>);
  }

  private mapTuples<C, D>(name: string, fn: AsyncMapper<[A, B], [C, D]>, options?: MapAsyncOptions): BiFlowable<C, D> {
    return this.wrap(mapAsync(name, this[SOURCE], fn, check.options(name, options, MAP_ASYNC_OPTIONS)));
  }

  private resume<C, D>(
    name: string,
    fn: (error: unknown) => BiFlowableInput<C, D>,
    options?: CatchOptions,
    upcoming?: Tempered,
  ): BiFlowable<A | C, B | D> {
    const checked = check.options(name, options, CATCH_OPTIONS);
    const fallback = (error: unknown) => toPairs(name, fn(error));
    return this.wrap<A | C, B | D>(onErrorResume(name, this[SOURCE], fallback, checked, upcoming));
  }
}
