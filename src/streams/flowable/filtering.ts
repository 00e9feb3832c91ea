import { DROP_OPTIONS, type DropOptions } from '../../kit/overflow.js';
import { SOURCE } from '../../kit/source.js';
import {
  distinct,
  distinctUntilChanged,
  filter,
  type DistinctUntilChangedOptions,
  type Predicate,
} from '../../operators/filtering/filter.js';
import { skip, skipLast, skipUntil, skipWhile } from '../../operators/filtering/skip.js';
import { take, takeLast, takeUntil, takeUntilItem, takeWhile } from '../../operators/filtering/take.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { Flowable } from '../index.js';
import { Transforming } from './transforming.js';

/** `Flowable`'s methods for choosing among its items. */
export abstract class Filtering<T> extends Transforming<T> {
  /**
   * Keeps the items that pass the test.
   * @example Flowable.range(1, 5).filter((n) => n % 2 === 1); // → 1, 3, 5
   * @remarks Passes demand through, and replaces dropped items.
   */
  filter<S extends T>(test: (item: T, index: number) => item is S, options?: DropOptions<T>): Flowable<S>;
  filter(test: Predicate<T>, options?: DropOptions<T>): Flowable<T>;
  filter(test: Predicate<T>, options?: DropOptions<T>): Flowable<T> {
    check.callback('filter', test);
    return new Flowable(filter('filter', this[SOURCE], test, check.options('filter', options, DROP_OPTIONS)));
  }

  /**
   * Keeps the instances of a class.
   * @example Flowable.just<unknown>(1, [2], 'three').ofType(Array); // → [2]
   * @remarks Passes demand through, and replaces dropped items.
   */
  ofType<S>(type: abstract new (...args: never[]) => S, options?: DropOptions<T>): Flowable<S> {
    check.callback('ofType', type, 'the class');
    const checked = check.options('ofType', options, DROP_OPTIONS);
    return new Flowable<unknown>(
      filter('ofType', this[SOURCE], (item) => item instanceof type, checked),
    ) as Flowable<S>;
  }

  /**
   * Keeps the first item of each value, or of each key.
   * @example Flowable.just(1, 2, 1, 3).distinct(); // → 1, 2, 3
   * @remarks Replaces dropped items. Holds every key that it has seen.
   * `externalDistinct` of `millrace/node` spills to disk.
   */
  distinct(keyOf?: (item: T) => unknown, options?: DropOptions<T>): Flowable<T> {
    check.optionalCallback('distinct', keyOf);
    return new Flowable(distinct(this[SOURCE], keyOf, check.options('distinct', options, DROP_OPTIONS)));
  }

  /**
   * Drops an item whose value, or key, equals that of the item before it.
   * @example Flowable.just(1, 1, 2, 1).distinctUntilChanged(); // → 1, 2, 1
   * @remarks Replaces dropped items. Holds one key.
   */
  distinctUntilChanged<K = T>(keyOf?: (item: T) => K, options?: DistinctUntilChangedOptions<T, K>): Flowable<T> {
    check.optionalCallback('distinctUntilChanged', keyOf);
    const checked = check.options('distinctUntilChanged', options, { ...DROP_OPTIONS, equals: check.callback });
    return new Flowable(distinctUntilChanged(this[SOURCE], keyOf, checked));
  }

  /**
   * Emits the first `count` items, then cancels the source and completes.
   * @example Flowable.range(1).take(3); // → 1, 2, 3
   * @remarks Requests no more than `count` in all.
   */
  take(count: number): Flowable<T> {
    return new Flowable(take('take', this[SOURCE], check.count('take', count)));
  }

  /**
   * Emits items while they pass the test, and completes at the first that does not.
   * @example Flowable.range(1).takeWhile((n) => n < 3); // → 1, 2
   * @remarks Passes demand through.
   */
  takeWhile<S extends T>(test: (item: T, index: number) => item is S): Flowable<S>;
  takeWhile(test: Predicate<T>): Flowable<T>;
  takeWhile(test: Predicate<T>): Flowable<T> {
    return new Flowable(takeWhile(this[SOURCE], check.callback('takeWhile', test)));
  }

  /**
   * Completes after the first item that passes a test, or when another stream emits or completes.
   * @example Flowable.range(1).takeUntil((n) => n === 3); // → 1, 2, 3
   * @remarks Passes demand through.
   */
  takeUntil(end: Predicate<T> | FlowableInput<unknown>): Flowable<T> {
    if (typeof end === 'function') return new Flowable(takeUntilItem(this[SOURCE], end));
    return new Flowable(takeUntil('takeUntil', this[SOURCE], toSource('takeUntil', end)));
  }

  /**
   * Emits the last `count` items, once the source has completed.
   * @example Flowable.range(1, 5).takeLast(2); // → 4, 5
   * @remarks Requests without bound, and holds `count` items.
   */
  takeLast(count: number, options?: DropOptions<T>): Flowable<T> {
    check.count('takeLast', count);
    return new Flowable(takeLast(this[SOURCE], count, check.options('takeLast', options, DROP_OPTIONS)));
  }

  /**
   * Drops the first `count` items.
   * @example Flowable.range(1, 4).skip(2); // → 3, 4
   * @remarks Passes demand through, and replaces dropped items.
   */
  skip(count: number, options?: DropOptions<T>): Flowable<T> {
    check.count('skip', count);
    return new Flowable(skip('skip', this[SOURCE], count, check.options('skip', options, DROP_OPTIONS)));
  }

  /**
   * Drops items up to the first that fails the test.
   * @example Flowable.just(1, 2, 3, 1).skipWhile((n) => n < 3); // → 3, 1
   * @remarks Passes demand through, and replaces dropped items.
   */
  skipWhile(test: Predicate<T>, options?: DropOptions<T>): Flowable<T> {
    check.callback('skipWhile', test);
    return new Flowable(skipWhile(this[SOURCE], test, check.options('skipWhile', options, DROP_OPTIONS)));
  }

  /**
   * Drops items until another stream emits or completes.
   * @example Flowable.interval(100).skipUntil(Flowable.timer(250)).take(2); // → 2, 3
   * @remarks Passes demand through, and replaces dropped items.
   */
  skipUntil(other: FlowableInput<unknown>, options?: DropOptions<T>): Flowable<T> {
    const checked = check.options('skipUntil', options, DROP_OPTIONS);
    return new Flowable(skipUntil('skipUntil', this[SOURCE], toSource('skipUntil', other), checked));
  }

  /**
   * Drops the last `count` items.
   * @example Flowable.range(1, 4).skipLast(2); // → 1, 2
   * @remarks Reads and holds `count` items ahead.
   */
  skipLast(count: number, options?: DropOptions<T>): Flowable<T> {
    check.count('skipLast', count);
    return new Flowable(skipLast(this[SOURCE], count, check.options('skipLast', options, DROP_OPTIONS)));
  }
}
