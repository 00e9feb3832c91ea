import { FILTER, PEEK, type Kind } from '../../fusion/kinds.js';
import { FILTER_SECOND, FLIP, MAP_FIRST, MAP_SECOND, PEEK_PAIR, PEEK_SECOND } from '../../fusion/pair-kinds.js';
import { fusePairs } from '../../fusion/pairs.js';
import type { Stage } from '../../fusion/slot.js';
import { DROP_OPTIONS } from '../../kit/overflow.js';
import { SOURCE } from '../../kit/source.js';
import type { Predicate } from '../../operators/filtering/filter.js';
import { takeLastPairs } from '../../operators/pairs/folds.js';
import { filterPairs, takePairs, type PairDropOptions, type PairMapper } from '../../operators/pairs/stages.js';
import type { Mapper } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import type { BiFlowable } from '../index.js';
import { Delegating } from './delegating.js';

/** `BiFlowable`'s methods for changing, dropping and watching its pairs one by one. */
export abstract class Transforming<A, B> extends Delegating<A, B> {
  /**
   * Keeps the pairs that pass the test.
   * @example BiFlowable.product([1, 2], [1, 2]).filter((a, b) => a < b); // → [1, 2]
   * @remarks Passes demand through, and replaces dropped pairs.
   */
  filter(keep: PairMapper<A, B, unknown>, options?: PairDropOptions<A, B>): BiFlowable<A, B> {
    return this.keeping('filter', check.callback('filter', keep), options);
  }

  /**
   * Keeps the pairs whose first value passes the test.
   * @example Flowable.just('a', 'b').indexed().filter1((letter) => letter === 'b'); // → ['b', 1]
   * @remarks Passes demand through, and replaces dropped pairs.
   */
  filter1<S extends A>(
    keep: (first: A, index: number) => first is S,
    options?: PairDropOptions<A, B>,
  ): BiFlowable<S, B>;
  filter1(keep: Predicate<A>, options?: PairDropOptions<A, B>): BiFlowable<A, B>;
  filter1(keep: Predicate<A>, options?: PairDropOptions<A, B>): BiFlowable<A, B> {
    if (options === undefined) return this.staged('filter1', FILTER, keep);
    check.callback('filter1', keep);
    return this.keeping('filter1', (first, _second, index) => keep(first, index), options);
  }

  /**
   * Keeps the pairs whose second value passes the test.
   * @example BiFlowable.generate([1, 2, 3], (n) => n % 2).filter2((rest) => rest === 0); // → [2, 0]
   * @remarks Passes demand through, and replaces dropped pairs.
   */
  filter2<S extends B>(
    keep: (second: B, index: number) => second is S,
    options?: PairDropOptions<A, B>,
  ): BiFlowable<A, S>;
  filter2(keep: Predicate<B>, options?: PairDropOptions<A, B>): BiFlowable<A, B>;
  filter2(keep: Predicate<B>, options?: PairDropOptions<A, B>): BiFlowable<A, B> {
    if (options === undefined) return this.staged('filter2', FILTER_SECOND, keep);
    check.callback('filter2', keep);
    return this.keeping('filter2', (_first, second, index) => keep(second, index), options);
  }

  /**
   * Replaces the first value with what `fn` makes of both.
   * @example BiFlowable.attach([1, 2], 5).map1((n, factor) => n * factor); // → [5, 5], [10, 5]
   * @remarks Passes demand through.
   */
  map1<R>(fn: PairMapper<A, B, R>): BiFlowable<R, B> {
    return this.staged('map1', MAP_FIRST, fn);
  }

  /**
   * Replaces the second value with what `fn` makes of both.
   * @example BiFlowable.attach([1, 2], 5).map2((n, factor) => n * factor); // → [1, 5], [2, 10]
   * @remarks Passes demand through.
   */
  map2<R>(fn: PairMapper<A, B, R>): BiFlowable<A, R> {
    return this.staged('map2', MAP_SECOND, fn);
  }

  /**
   * Swaps the two values.
   * @example Flowable.just('a', 'b').indexed().flip(); // → [0, 'a'], [1, 'b']
   * @remarks Passes demand through.
   */
  flip(): BiFlowable<B, A> {
    return this.wrap(fusePairs(this[SOURCE], { name: 'flip', kind: FLIP }));
  }

  /**
   * Calls `fn` with each pair, before passing it on.
   * @example BiFlowable.attach([1], 'a').doOnNext((n, letter) => console.log(n, letter)); // → [1, 'a']
   * @remarks Passes demand through.
   */
  doOnNext(fn: PairMapper<A, B, unknown>): BiFlowable<A, B> {
    return this.staged('doOnNext', PEEK_PAIR, fn);
  }

  /**
   * Calls `fn` with the first value of each pair, before passing the pair on.
   * @example BiFlowable.attach([1], 'a').doOnNext1((n) => console.log(n)); // → [1, 'a']
   * @remarks Passes demand through.
   */
  doOnNext1(fn: Mapper<A, unknown>): BiFlowable<A, B> {
    return this.staged('doOnNext1', PEEK, fn);
  }

  /**
   * Calls `fn` with the second value of each pair, before passing the pair on.
   * @example BiFlowable.attach([1], 'a').doOnNext2((letter) => console.log(letter)); // → [1, 'a']
   * @remarks Passes demand through.
   */
  doOnNext2(fn: Mapper<B, unknown>): BiFlowable<A, B> {
    return this.staged('doOnNext2', PEEK_SECOND, fn);
  }

  /**
   * Emits the first `count` pairs, then cancels the source and completes.
   * @example Flowable.range(7).indexed().take(2); // → [7, 0], [8, 1]
   * @remarks Requests no more than `count` in all.
   */
  take(count: number): BiFlowable<A, B> {
    return this.wrap(takePairs(this[SOURCE], check.count('take', count)));
  }

  /**
   * Drops the first `count` pairs.
   * @example Flowable.just('a', 'b').indexed().skip(1); // → ['b', 1]
   * @remarks Passes demand through, and replaces dropped pairs.
   */
  skip(count: number, options?: PairDropOptions<A, B>): BiFlowable<A, B> {
    check.count('skip', count);
    return this.keeping('skip', (_first, _second, index) => index >= count, options);
  }

  /**
   * Emits the last `count` pairs, once the source has completed.
   * @example Flowable.just('a', 'b', 'c').indexed().takeLast(1); // → ['c', 2]
   * @remarks Requests without bound, and holds `count` pairs.
   */
  takeLast(count: number, options?: PairDropOptions<A, B>): BiFlowable<A, B> {
    const checked = check.options('takeLast', options, DROP_OPTIONS);
    return this.wrap(takeLastPairs('takeLast', this[SOURCE], check.count('takeLast', count), checked));
  }

  private staged<C, D>(name: string, kind: Kind, fn: Stage['fn']): BiFlowable<C, D> {
    return this.wrap(fusePairs(this[SOURCE], { name, kind, fn: check.callback(name, fn) }));
  }

  private keeping(name: string, keep: PairMapper<A, B, unknown>, options?: PairDropOptions<A, B>): BiFlowable<A, B> {
    return this.wrap(filterPairs(name, this[SOURCE], keep, check.options(name, options, DROP_OPTIONS)));
  }
}
