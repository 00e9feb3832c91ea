import { subscribeCallbacks, toCallbacks, type Callbacks } from '../../consumers/callbacks.js';
import type { TestSubscriber } from '../../consumers/test-subscriber.js';
import type { Pairs } from '../../fusion/pairs.js';
import { SIGNAL_OPTIONS, type SignalOptions } from '../../kit/consumer.js';
import { trust } from '../../kit/foreign.js';
import { SOURCE } from '../../kit/source.js';
import { pairsToMap } from '../../operators/pairs/folds.js';
import { biMap, unzip, type PairMapper } from '../../operators/pairs/stages.js';
import { subscribePairs } from '../../operators/pairs/tuples.js';
import * as check from '../../protocol/checks.js';
import type { BiPublisher, BiSubscriber, Disposable, Subscriber } from '../../protocol/interfaces.js';
import { BiFlowable, Flowable, Single } from '../index.js';
import { Pipeline } from '../pipeline.js';

export interface BiCallbacks<A, B> extends Omit<Callbacks<never>, 'onNext'> {
  onNext?(first: A, second: B): void;
}

export const firstOf = <A>(first: A): A => first;
export const secondOf = <B>(_first: unknown, second: B): B => second;

/** `BiFlowable`'s methods for consuming its pairs, and for turning them into items. */
export abstract class Leaving<A, B>
  extends Pipeline<[A, B], BiFlowable<A, B>>
  implements BiPublisher<A, B>, AsyncIterable<[A, B]>
{
  protected wrap<C, D>(source: Pairs<C, D>): BiFlowable<C, D> {
    return new BiFlowable(source);
  }

  /**
   * Replaces each pair with one item, the result of `fn`.
   * @example BiFlowable.attach([1, 2], 5).biMap((n, factor) => n * factor); // → 5, 10
   * @remarks Passes demand through.
   */
  biMap<R>(fn: PairMapper<A, B, R>): Flowable<R> {
    return new Flowable(biMap('biMap', this[SOURCE], check.callback('biMap', fn)));
  }

  /**
   * The first value of each pair.
   * @example BiFlowable.zip(['a', 'b'], [1, 2]).firsts(); // → 'a', 'b'
   * @remarks Passes demand through.
   */
  firsts(): Flowable<A> {
    return new Flowable(biMap('firsts', this[SOURCE], firstOf));
  }

  /**
   * The second value of each pair.
   * @example BiFlowable.zip(['a', 'b'], [1, 2]).seconds(); // → 1, 2
   * @remarks Passes demand through.
   */
  seconds(): Flowable<B> {
    return new Flowable(biMap('seconds', this[SOURCE], secondOf));
  }

  /**
   * The pairs as tuples, each a new array.
   * @example BiFlowable.zip(['a', 'b'], [1, 2]).toFlowable(); // → ['a', 1], ['b', 2]
   * @remarks Passes demand through.
   */
  toFlowable(): Flowable<[A, B]> {
    return new Flowable(this[SOURCE]);
  }

  /**
   * A map from each first value to the last second value that came with it.
   * @example BiFlowable.zip(['a', 'b', 'a'], [1, 2, 3]).toMap(); // → new Map([['a', 3], ['b', 2]])
   * @remarks Requests without bound, and holds one value for each key.
   */
  toMap(): Single<Map<A, B>> {
    return new Single(pairsToMap(this[SOURCE]));
  }

  /**
   * Puts a BiSubscriber of your own in front of each subscriber of items. The rules are checked on both sides of it.
   * @example BiFlowable.attach([1], 'a').liftToFlowable<number>((downstream) => downstream); // → 1
   * @remarks Demand is up to that BiSubscriber.
   */
  liftToFlowable<R>(wrap: (downstream: Subscriber<R>) => BiSubscriber<A, B>): Flowable<R> {
    check.callback('liftToFlowable', wrap);
    const subscribe = (downstream: Subscriber<R>): void => subscribePairs(this[SOURCE], wrap(downstream), downstream);
    return new Flowable(trust('liftToFlowable', { subscribe }));
  }

  /**
   * Runs the stream into a function or an object of callbacks, asking for everything. A BiSubscriber, which is an
   * object with `onSubscribe`, makes its own requests.
   * @example BiFlowable.attach([1, 2], 'a').subscribe((n, letter) => console.log(n, letter));
   * @remarks With callbacks, requests without bound; to wait for an async callback, use `forEach`.
   */
  subscribe(callbacks: BiCallbacks<A, B> & { onSubscribe?: never }, options?: SignalOptions): Disposable;
  subscribe(subscriber: BiSubscriber<A, B>): void;
  // Types are inferred from the last overload. This one keeps a BiFlowable from being taken for a Publisher of `A`.
  subscribe(onNext?: (first: A, second: B) => void, options?: SignalOptions): Disposable;
  subscribe(target?: BiCallbacks<A, B> | BiSubscriber<A, B>['onNext'], options?: SignalOptions): Disposable | void {
    if ((target as BiSubscriber<A, B> | undefined)?.onSubscribe !== undefined) {
      check.options('subscribe', options as object, {});
      return subscribePairs(this[SOURCE], target as BiSubscriber<A, B>);
    }
    const callbacks = toCallbacks<BiCallbacks<A, B>>(target);
    const [firsts, seconds] = unzip(this[SOURCE]);
    const ofItems: Callbacks<A> = {
      onNext(first) {
        const second = seconds.shift();
        return callbacks.onNext?.(first, second);
      },
      onError: callbacks.onError?.bind(callbacks),
      onComplete: callbacks.onComplete?.bind(callbacks),
    };
    return subscribeCallbacks(firsts, ofItems, check.options('subscribe', options, SIGNAL_OPTIONS));
  }

  /**
   * Calls `fn` for each pair, waiting for any promise that it returns, and resolves when the stream has completed.
   * @example await BiFlowable.attach([1, 2], 'a').forEach(async (n, letter) => console.log(n, letter));
   * @remarks Requests one pair at a time while `fn` returns promises, and otherwise up to 128.
   */
  forEach(fn: PairMapper<A, B, unknown>, options?: SignalOptions): Promise<void> {
    check.callback('forEach', fn);
    const [firsts, seconds] = unzip(this[SOURCE]);
    return new Flowable(firsts).forEach((first, index) => fn(first, seconds.shift(), index), options);
  }

  /**
   * Subscribes a new `TestSubscriber`, which records the pairs as tuples, and returns it.
   * @example Flowable.just('a', 'b').indexed().test(1).assertValuesOnly(['a', 0]);
   * @remarks Requests `initialDemand`, and holds every pair.
   */
  test(initialDemand?: number): TestSubscriber<[A, B]> {
    return this.toFlowable().test(initialDemand);
  }

  /**
   * The pairs as tuples for `for await`, in a loop that a signal can end.
   * @example for await (const [n, letter] of BiFlowable.attach([1], 'a').toAsyncIterable()) console.log(n, letter);
   * @remarks Requests one pair for each turn of the loop. Leaving the loop cancels.
   */
  toAsyncIterable(options?: SignalOptions): AsyncIterableIterator<[A, B]> {
    return this.toFlowable().toAsyncIterable(options);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<[A, B]> {
    return this.toAsyncIterable();
  }
}
