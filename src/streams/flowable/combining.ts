import { DROP_OPTIONS, type DropOptions } from '../../kit/overflow.js';
import { SOURCE } from '../../kit/source.js';
import { withLatestFrom } from '../../operators/combining/combine-latest.js';
import { groupJoin, join, type Side } from '../../operators/combining/join.js';
import { zip } from '../../operators/combining/zip.js';
import { concat, merge } from '../../operators/flattening/joined.js';
import type { JoinOptions } from '../../operators/flattening/options.js';
import { switchIfEmpty } from '../../operators/recovering/fallbacks.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { just } from '../../sources/simple.js';
import { given, joined } from '../arguments.js';
import { Flowable } from '../index.js';
import { Flattening } from './flattening.js';

/** Gives, for an item, a stream whose first signal ends the time in which that item can be joined. */
export type Lifetime<T> = (item: T) => FlowableInput<unknown>;

/** `Flowable`'s methods for putting it together with another stream. */
export abstract class Combining<T> extends Flattening<T> {
  /**
   * Goes on with `other` when this stream completes.
   * @example Flowable.just(1).concatWith([2, 3]); // → 1, 2, 3
   * @remarks Passes demand through.
   */
  concatWith<R>(other: FlowableInput<R>): Flowable<T | R> {
    return new Flowable(concat<T | R>('concatWith', this[SOURCE], toSource('concatWith', other)));
  }

  /**
   * Emits the items of `other` first.
   * @example Flowable.just(3).startWith([1, 2]); // → 1, 2, 3
   * @remarks Passes demand through.
   */
  startWith<R>(other: FlowableInput<R>): Flowable<T | R> {
    return new Flowable(concat<T | R>('startWith', toSource('startWith', other), this[SOURCE]));
  }

  /**
   * Emits one item first.
   * @example Flowable.just(2).startWithItem(1); // → 1, 2
   * @remarks Passes demand through.
   */
  startWithItem<R>(...args: [item: R]): Flowable<T | R> {
    return this.startWith([given('startWithItem', args)]);
  }

  /**
   * Runs this stream and `other` together, and emits their items as they come.
   * @example Flowable.just(1).delay(10).mergeWith([2]); // → 2, 1
   * @remarks Reads 128 items ahead from each.
   */
  mergeWith<R>(other: FlowableInput<R>): Flowable<T | R> {
    return new Flowable(merge<T | R>(this[SOURCE], toSource('mergeWith', other)));
  }

  /**
   * Combines each item with the one in the same place in `other`, and ends with the shorter stream.
   * @example Flowable.just(1, 2).zipWith(['a', 'b', 'c'], (n, letter) => letter + n); // → 'a1', 'b2'
   * @remarks Reads `prefetch` items ahead from each.
   */
  zipWith<U>(other: FlowableInput<U>, options?: JoinOptions): Flowable<[T, U]>;
  zipWith<U, R>(other: FlowableInput<U>, combine: (item: T, other: U) => R, options?: JoinOptions): Flowable<R>;
  zipWith(other: FlowableInput<unknown>, combine?: unknown, options?: JoinOptions): Flowable<unknown> {
    return new Flowable(joined('zipWith', zip, [this, other], combine, options));
  }

  /**
   * Combines each item with the latest of `other`, and drops the items that come before `other` has one.
   * @example Flowable.just(1, 2).withLatestFrom(['a', 'b'], (n, letter) => letter + n); // → 'b1', 'b2'
   * @remarks Passes demand through. Requests `other` without bound, and holds one item of it.
   */
  withLatestFrom<U, R = [T, U]>(
    other: FlowableInput<U>,
    combine?: (item: T, latest: U) => R,
    options?: DropOptions<T>,
  ): Flowable<R> {
    const name = 'withLatestFrom';
    const fn = check.optionalCallback(name, combine) ?? ((item: T, latest: U) => [item, latest] as R);
    return new Flowable(
      withLatestFrom(this[SOURCE], toSource(name, other), fn, check.options(name, options, DROP_OPTIONS)),
    );
  }

  /**
   * Goes on with `fallback` if this stream completes without an item.
   * @example Flowable.empty().switchIfEmpty([1, 2]); // → 1, 2
   * @remarks Passes demand through.
   */
  switchIfEmpty<R>(fallback: FlowableInput<R>): Flowable<T | R> {
    return new Flowable(switchIfEmpty('switchIfEmpty', this[SOURCE], toSource('switchIfEmpty', fallback)));
  }

  /**
   * Emits `item` if this stream completes without one.
   * @example Flowable.empty().defaultIfEmpty(0); // → 0
   * @remarks Passes demand through.
   */
  defaultIfEmpty<R>(...args: [item: R]): Flowable<T | R> {
    return this.switchIfEmpty(just('defaultIfEmpty', [given('defaultIfEmpty', args)]));
  }

  /**
   * Combines every two items of this stream and `other` whose lifetimes overlap.
   * @example Flowable.just(1, 2).join(['a'], () => Flowable.never(), () => Flowable.never(), (n, letter) => letter + n); // → 'a1', 'a2'
   * @remarks Reads one item at a time from each while there is demand. Holds every item for its lifetime.
   */
  join<U, R>(
    other: FlowableInput<U>,
    lifetime: Lifetime<T>,
    otherLifetime: Lifetime<U>,
    combine: (item: T, other: U) => R,
  ): Flowable<R> {
    const [left, right] = [side('join', this, lifetime), side('join', other, otherLifetime)];
    return new Flowable(join(left, right, check.callback('join', combine)));
  }

  /**
   * Combines each item with the stream of those items of `other` whose lifetimes overlap its own.
   * @example Flowable.just(1).groupJoin(['a', 'b'], () => Flowable.never(), () => Flowable.never(), (_n, letters) => letters).flatMap((letters) => letters); // → 'a', 'b'
   * @remarks Reads one item at a time while there is demand, and 128 ahead from `other`. Holds every item for its lifetime.
   */
  groupJoin<U, R>(
    other: FlowableInput<U>,
    lifetime: Lifetime<T>,
    otherLifetime: Lifetime<U>,
    combine: (item: T, others: Flowable<U>) => R,
  ): Flowable<R> {
    const [left, right] = [side('groupJoin', this, lifetime), side('groupJoin', other, otherLifetime)];
    check.callback('groupJoin', combine);
    return new Flowable(groupJoin(left, right, (item, others) => combine(item, new Flowable(others))));
  }
}

function side<T>(name: string, input: FlowableInput<T>, lifetime: Lifetime<T>): Side<T> {
  return { source: toSource(name, input), lifetime: check.callback(name, lifetime, 'a lifetime') };
}
