import { SOURCE } from '../../kit/source.js';
import { concatMap } from '../../operators/flattening/concat-map.js';
import { toList, toListSortedBy, toMap, toMultimap, toSortedList } from '../../operators/folding/collections.js';
import { collect, contentsOf, fold, foldFromFirst, type Collector } from '../../operators/folding/fold.js';
import type { Comparator } from '../../operators/folding/order.js';
import { average, count, extreme, extremeBy, sum } from '../../operators/folding/statistics.js';
import type { Mapper, Reducer } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import { identity } from '../arguments.js';
import { Flowable, Maybe, Single } from '../index.js';
import { Picking } from './picking.js';

/** `Flowable`'s methods that read all its items before they give a result. */
export abstract class Folding<T> extends Picking<T> {
  /**
   * Folds the items into one value, starting from `seed` or else from the first item.
   * @example Flowable.range(1, 4).reduce((product, n) => product * n, 1); // → 24
   * @remarks Requests without bound, and holds the running value. All subscribers start from the same `seed`.
   */
  reduce(fn: Reducer<T, T>): Maybe<T>;
  reduce<A>(fn: Reducer<A, T>, seed: A): Single<A>;
  reduce(fn: Reducer<T, T>, ...seed: T[]): Maybe<T> | Single<T> {
    check.callback('reduce', fn);
    if (seed.length === 0) return new Maybe(foldFromFirst('reduce', this[SOURCE], fn));
    return new Single(fold('reduce', this[SOURCE], fn, () => seed[0]));
  }

  /**
   * Like `reduce`, with a seed that is made for each subscriber.
   * @example Flowable.just(1, 1, 2).reduceWith(() => new Set<number>(), (seen, n) => seen.add(n)); // → new Set([1, 2])
   * @remarks Requests without bound, and holds the running value.
   */
  reduceWith<A>(createSeed: () => A, fn: Reducer<A, T>): Single<A> {
    check.callback('reduceWith', createSeed, 'createSeed');
    return new Single(fold('reduceWith', this[SOURCE], check.callback('reduceWith', fn), createSeed));
  }

  /**
   * Puts each item into a container that is made for each subscriber.
   * @example Flowable.just(1, 2).collect((): number[] => [], (list, n) => list.unshift(n)); // → [2, 1]
   * @remarks Requests without bound, and holds the container.
   */
  collect<C>(create: () => C, add: Collector<C, T>): Single<C> {
    check.callback('collect', create, 'create');
    return new Single(collect('collect', this[SOURCE], create, check.callback('collect', add, 'add'), contentsOf));
  }

  /**
   * The number of items.
   * @example Flowable.just('a', 'b').count(); // → 2
   * @remarks Requests without bound.
   */
  count(): Single<number> {
    return new Single(count(this[SOURCE]));
  }

  /**
   * The sum of the items, or of a number for each. Anything but a number fails the stream.
   * @example Flowable.just('a', 'bc').sum((text) => text.length); // → 3
   * @remarks Requests without bound.
   */
  sum(this: Folding<number>): Single<number>;
  sum(valueOf: Mapper<T, number>): Single<number>;
  sum(valueOf?: Mapper<T, number>): Single<number> {
    return new Single(sum(this[SOURCE], check.optionalCallback('sum', valueOf)));
  }

  /**
   * The mean of the items, or of a number for each; empty if there are none.
   * @example Flowable.range(1, 4).average(); // → 2.5
   * @remarks Requests without bound.
   */
  average(this: Folding<number>): Maybe<number>;
  average(valueOf: Mapper<T, number>): Maybe<number>;
  average(valueOf?: Mapper<T, number>): Maybe<number> {
    return new Maybe(average(this[SOURCE], check.optionalCallback('average', valueOf)));
  }

  /**
   * The least item by `compare`, or else by `<`; the first of them in a tie.
   * @example Flowable.just(3, 1, 2).min(); // → 1
   * @remarks Requests without bound, and holds one item.
   */
  min(compare?: Comparator<T>): Maybe<T> {
    return new Maybe(extreme('min', this[SOURCE], -1, check.optionalCallback('min', compare)));
  }

  /**
   * The greatest item by `compare`, or else by `<`; the first of them in a tie.
   * @example Flowable.just(3, 10, 2).max(); // → 10
   * @remarks Requests without bound, and holds one item.
   */
  max(compare?: Comparator<T>): Maybe<T> {
    return new Maybe(extreme('max', this[SOURCE], 1, check.optionalCallback('max', compare)));
  }

  /**
   * The first item with the least key.
   * @example Flowable.just('abc', 'd', 'e').minBy((text) => text.length); // → 'd'
   * @remarks Requests without bound, and holds one item.
   */
  minBy(keyOf: (item: T) => unknown): Maybe<T> {
    return new Maybe(extremeBy('minBy', this[SOURCE], -1, check.callback('minBy', keyOf)));
  }

  /**
   * The first item with the greatest key.
   * @example Flowable.just('d', 'abc').maxBy((text) => text.length); // → 'abc'
   * @remarks Requests without bound, and holds one item.
   */
  maxBy(keyOf: (item: T) => unknown): Maybe<T> {
    return new Maybe(extremeBy('maxBy', this[SOURCE], 1, check.callback('maxBy', keyOf)));
  }

  /**
   * All items as an array.
   * @example Flowable.range(1, 3).toList(); // → [1, 2, 3]
   * @remarks Requests without bound, and holds every item.
   */
  toList(): Single<T[]> {
    return new Single(toList('toList', this[SOURCE]));
  }

  /**
   * All items as an array, sorted stably by `compare`, or else by `<`.
   * @example Flowable.just(10, 9).toSortedList(); // → [9, 10]
   * @remarks Requests without bound, and holds every item. `externalSortBy` of `millrace/node` spills to disk.
   */
  toSortedList(compare?: Comparator<T>): Single<T[]> {
    return new Single(toSortedList('toSortedList', this[SOURCE], check.optionalCallback('toSortedList', compare)));
  }

  /**
   * A map from each key to the last item with that key, or to a value made of it.
   * @example Flowable.just('a', 'bc').toMap((text) => text.length); // → new Map([[1, 'a'], [2, 'bc']])
   * @remarks Requests without bound, and holds one value for each key.
   */
  toMap<K, V = T>(keyOf: (item: T) => K, valueOf?: (item: T) => V): Single<Map<K, V>> {
    return new Single(toMap(this[SOURCE], check.callback('toMap', keyOf), valuesBy('toMap', valueOf)));
  }

  /**
   * A map from each key to all items with that key, or to values made of them.
   * @example Flowable.range(1, 3).toMultimap((n) => n % 2); // → new Map([[1, [1, 3]], [0, [2]]])
   * @remarks Requests without bound, and holds every item.
   * `externalGroupBy` or `writePartitioned` of `millrace/node` spills to disk.
   */
  toMultimap<K, V = T>(keyOf: (item: T) => K, valueOf?: (item: T) => V): Single<Map<K, V[]>> {
    return new Single(toMultimap(this[SOURCE], check.callback('toMultimap', keyOf), valuesBy('toMultimap', valueOf)));
  }

  /**
   * Emits the items sorted stably by `compare`, or else by `<`, once the source has completed.
   * @example Flowable.just(10, 9, 11).sorted(); // → 9, 10, 11
   * @remarks Requests without bound, and holds every item. `externalSortBy` of `millrace/node` spills to disk.
   */
  sorted(compare?: Comparator<T>): Flowable<T> {
    const list = toSortedList('sorted', this[SOURCE], check.optionalCallback('sorted', compare));
    return new Flowable(concatMap<T[], T>('sorted', list, identity));
  }

  /**
   * Emits the items sorted stably by a key, which is computed once for each, once the source has completed.
   * @example Flowable.just('abc', 'd').sortedBy((text) => text.length); // → 'd', 'abc'
   * @remarks Requests without bound, and holds every item. `externalSortBy` of `millrace/node` spills to disk.
   */
  sortedBy<K>(keyOf: (item: T) => K, compare?: Comparator<K>): Flowable<T> {
    check.callback('sortedBy', keyOf);
    const list = toListSortedBy('sortedBy', this[SOURCE], keyOf, check.optionalCallback('sortedBy', compare));
    return new Flowable(concatMap<T[], T>('sortedBy', list, identity));
  }
}

function valuesBy<T, V>(name: string, valueOf: ((item: T) => V) | undefined): (item: T) => V {
  return check.optionalCallback(name, valueOf, 'valueOf') ?? (identity as (item: T) => V);
}
