import type { Pairs } from '../../fusion/pairs.js';
import { subscribeWrapped } from '../../kit/source.js';
import { combineLatest } from '../../operators/combining/combine-latest.js';
import { zip } from '../../operators/combining/zip.js';
import {
  MERGE_OPTIONS,
  type FlatMapper,
  type JoinOptions,
  type MergeOptions,
} from '../../operators/flattening/options.js';
import { product, sparseProduct } from '../../operators/pairs/product.js';
import { pairWith } from '../../operators/pairs/stages.js';
import { toPairs, trustPairs, type BiFlowableInput } from '../../operators/pairs/tuples.js';
import type { Mapper } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import type { BiPublisher, BiSubscriber, Subscriber } from '../../protocol/interfaces.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { EMPTY, failing } from '../../sources/simple.js';
import { given, joined } from '../arguments.js';
import { Folding } from './folding.js';

/**
 * A stream of pairs, which come only as they are requested, one for each unit of demand. Neither value is `null`.
 * @privateRemarks
 * This file has the ways to make one; the methods are in the classes that it extends, one for each family.
 */
export class BiFlowable<out A, out B> extends Folding<A, B> {
  /**
   * Converts a `Map`, or any stream of `[first, second]` tuples.
   * @example BiFlowable.from(new Map([['a', 1], ['b', 2]])); // → ['a', 1], ['b', 2]
   * @remarks Reads only on demand.
   */
  static from<A, B>(input: BiFlowableInput<A, B>): BiFlowable<A, B> {
    return new BiFlowable(toPairs('from', input));
  }

  /**
   * Converts a publisher that calls `onNext(first, second)`, and checks that it keeps the rules.
   * @example BiFlowable.fromBiPublisher(Flowable.just('a').indexed()); // → ['a', 0]
   * @remarks Passes demand through.
   */
  static fromBiPublisher<A, B>(publisher: BiPublisher<A, B>): BiFlowable<A, B> {
    return new BiFlowable(trustPairs('fromBiPublisher', publisher));
  }

  /**
   * Pairs each item with what `fn` makes of it.
   * @example BiFlowable.generate(['a', 'bc'], (text) => text.length); // → ['a', 1], ['bc', 2]
   * @remarks Subscribes once, and passes demand through.
   */
  static generate<A, B>(source: FlowableInput<A>, fn: Mapper<A, B>): BiFlowable<A, B> {
    return new BiFlowable(pairWith('generate', toSource('generate', source), check.callback('generate', fn)));
  }

  /**
   * Pairs each item with the same value.
   * @example BiFlowable.attach([1, 2], 'a'); // → [1, 'a'], [2, 'a']
   * @remarks Passes demand through.
   */
  static attach<A, B>(source: FlowableInput<A>, ...args: [value: B]): BiFlowable<A, B> {
    const value = given('attach', args);
    return new BiFlowable(pairWith('attach', toSource('attach', source), () => value));
  }

  /**
   * Pairs each item of `firsts` with every item of `seconds`, which is subscribed to anew for each.
   * @example BiFlowable.product([1, 2], ['a', 'b']); // → [1, 'a'], [1, 'b'], [2, 'a'], [2, 'b']
   * @remarks Reads two items ahead from `firsts`, and passes demand through to `seconds`. Ends at once if that is empty.
   */
  static product<A, B>(firsts: FlowableInput<A>, seconds: FlowableInput<B>): BiFlowable<A, B> {
    return new BiFlowable(product(toSource('product', firsts), toSource('product', seconds)));
  }

  /**
   * Pairs each item with every item of the stream that `fn` makes of it: in order, or with a `concurrency` as they come.
   * @example BiFlowable.sparseProduct([1, 2], (n) => Flowable.range(0, n)); // → [1, 0], [2, 0], [2, 1]
   * @remarks Requests and holds as `concatMap` does, or with a `concurrency` above 1 as `flatMap` does.
   */
  static sparseProduct<A, B>(source: FlowableInput<A>, fn: FlatMapper<A, B>, options?: MergeOptions): BiFlowable<A, B> {
    const checked = check.options('sparseProduct', options, MERGE_OPTIONS);
    check.callback('sparseProduct', fn);
    return new BiFlowable(sparseProduct(toSource('sparseProduct', source), fn, checked));
  }

  /**
   * Pairs the items in the same place in two streams.
   * @example BiFlowable.zip(Flowable.range(1), ['a', 'b']); // → [1, 'a'], [2, 'b']
   * @remarks Reads `prefetch` items ahead from each, and ends with the shorter.
   */
  static zip<A, B>(firsts: FlowableInput<A>, seconds: FlowableInput<B>, options?: JoinOptions): BiFlowable<A, B> {
    return new BiFlowable(joined('zip', zip, [firsts, seconds], tuple, options) as Pairs<A, B>);
  }

  /**
   * Pairs the latest items of two streams each time one emits, once both have.
   * @example BiFlowable.combineLatest(['a'], [1, 2]); // → ['a', 1], ['a', 2]
   * @remarks Reads `prefetch` items ahead from each.
   */
  static combineLatest<A, B>(
    firsts: FlowableInput<A>,
    seconds: FlowableInput<B>,
    options?: JoinOptions,
  ): BiFlowable<A, B> {
    return new BiFlowable(joined('combineLatest', combineLatest, [firsts, seconds], tuple, options) as Pairs<A, B>);
  }

  /**
   * Puts a Subscriber of your own between a stream of items and each BiSubscriber. The rules are checked on both sides.
   * @example BiFlowable.lift<number, number, string>([1], (downstream) => ({ ...downstream, onNext: (n) => downstream.onNext(n, 'a') })); // → [1, 'a']
   * @remarks Demand is up to that Subscriber.
   */
  static lift<T, A, B>(
    source: FlowableInput<T>,
    wrap: (downstream: BiSubscriber<A, B>) => Subscriber<T>,
  ): BiFlowable<A, B> {
    const items = toSource('lift', source);
    check.callback('lift', wrap);
    return new BiFlowable(
      trustPairs('lift', { subscribe: (downstream) => subscribeWrapped(items, wrap(downstream), downstream) }),
    );
  }

  /**
   * Completes at once.
   * @example BiFlowable.empty(); // → nothing
   * @remarks Needs no demand.
   */
  static empty<A = never, B = never>(): BiFlowable<A, B> {
    return new BiFlowable<A, B>(EMPTY);
  }

  /**
   * Fails at once, with an error or with what a function makes for each subscriber.
   * @example BiFlowable.error(() => new RangeError('too far')); // → RangeError
   * @remarks Needs no demand.
   */
  static error<A = never, B = never>(error: unknown): BiFlowable<A, B> {
    return new BiFlowable<A, B>(failing(error));
  }
}

const tuple = (first: unknown, second: unknown): unknown[] => [first, second];
