import { SCAN_FIRST, SCAN_SECOND } from '../../fusion/pair-kinds.js';
import type { Pairs } from '../../fusion/pairs.js';
import { SOURCE } from '../../kit/source.js';
import { increment, zero } from '../../operators/folding/statistics.js';
import { reduceByKey, takeLastPairs, type KeyedReducer } from '../../operators/pairs/folds.js';
import {
  MERGE_JOIN_OPTIONS,
  mergeJoin,
  type JoinedValues,
  type JoinType,
  type MergeJoinOptions,
} from '../../operators/pairs/merge-join.js';
import { scanPairs, type PairReducer } from '../../operators/pairs/stages.js';
import { toPairs, type BiFlowableInput } from '../../operators/pairs/tuples.js';
import { checkWindows, reduceByWindow, type WindowOptions } from '../../operators/pairs/windows/reduce-by-window.js';
import type { TimeWindow } from '../../operators/pairs/windows/windows.js';
import * as check from '../../protocol/checks.js';
import type { BiFlowable } from '../index.js';
import { firstOf, secondOf } from './leaving.js';
import { Transforming } from './transforming.js';

/** `BiFlowable`'s methods that keep running values, and those that take its pairs for keys and values. */
export abstract class Folding<A, B> extends Transforming<A, B> {
  /**
   * Replaces the first value with the running result of `fn`, which starts from `seed` or else as that value.
   * @example BiFlowable.zip([1, 2], ['a', 'b']).scan1((total, n) => total + n, 10); // → [11, 'a'], [13, 'b']
   * @remarks Passes demand through. The seed is not emitted, and all subscribers start from the same one.
   */
  scan1(fn: PairReducer<A, A, B>): BiFlowable<A, B>;
  scan1<R>(fn: PairReducer<R, A, B>, seed: R): BiFlowable<R, B>;
  scan1<R>(fn: PairReducer<R, A, B>, ...seed: R[]): BiFlowable<R, B> {
    return this.wrap(this.scanFirsts('scan1', fn, seed));
  }

  /**
   * Replaces the second value with the running result of `fn`, which starts from `seed` or else as that value.
   * @example BiFlowable.zip(['a', 'b'], [1, 2]).scan2((total, _, n) => total + n, 10); // → ['a', 11], ['b', 13]
   * @remarks Passes demand through. The seed is not emitted, and all subscribers start from the same one.
   */
  scan2(fn: PairReducer<B, A, B>): BiFlowable<A, B>;
  scan2<R>(fn: PairReducer<R, A, B>, seed: R): BiFlowable<A, R>;
  scan2<R>(fn: PairReducer<R, A, B>, ...seed: R[]): BiFlowable<A, R> {
    return this.wrap(this.scanSeconds('scan2', fn, seed));
  }

  /**
   * The last pair of `scan1`: the result of `fn`, with the last second value. An empty stream stays empty.
   * @example BiFlowable.zip([1, 2], ['a', 'b']).reduce1((total, n) => total + n, 10); // → [13, 'b']
   * @remarks Requests without bound, and holds one pair.
   */
  reduce1(fn: PairReducer<A, A, B>): BiFlowable<A, B>;
  reduce1<R>(fn: PairReducer<R, A, B>, seed: R): BiFlowable<R, B>;
  reduce1<R>(fn: PairReducer<R, A, B>, ...seed: R[]): BiFlowable<R, B> {
    return this.wrap(takeLastPairs('reduce1', this.scanFirsts('reduce1', fn, seed), 1));
  }

  /**
   * The last pair of `scan2`: the last first value, with the result of `fn`. An empty stream stays empty.
   * @example BiFlowable.zip(['a', 'b'], [1, 2]).reduce2((total, _, n) => total + n, 10); // → ['b', 13]
   * @remarks Requests without bound, and holds one pair.
   */
  reduce2(fn: PairReducer<B, A, B>): BiFlowable<A, B>;
  reduce2<R>(fn: PairReducer<R, A, B>, seed: R): BiFlowable<A, R>;
  reduce2<R>(fn: PairReducer<R, A, B>, ...seed: R[]): BiFlowable<A, R> {
    return this.wrap(takeLastPairs('reduce2', this.scanSeconds('reduce2', fn, seed), 1));
  }

  /**
   * Folds the values of each key, from `seed` or else from its first value, and emits the keys as they first came.
   * @example BiFlowable.zip(['a', 'b', 'a'], [1, 2, 3]).reduceByKey((total, n) => total + n); // → ['a', 4], ['b', 2]
   * @remarks Requests without bound, and holds one value for each key. All keys share `seed`: see `reduceByKeyWith`.
   * `externalReduceByKey` of `millrace/node` spills to disk.
   */
  reduceByKey(fn: KeyedReducer<B, A, B>): BiFlowable<A, B>;
  reduceByKey<R>(fn: KeyedReducer<R, A, B>, seed: R): BiFlowable<A, R>;
  reduceByKey<R>(fn: KeyedReducer<R, A, B>, ...seed: R[]): BiFlowable<A, R> {
    check.callback('reduceByKey', fn);
    return this.wrap(reduceByKey('reduceByKey', this[SOURCE], fn, seed.length > 0 ? () => seed[0] : undefined));
  }

  /**
   * Like `reduceByKey`, with a seed that is made for each key, and that `fn` may therefore change.
   * @example BiFlowable.zip(['a', 'a'], [1, 2]).reduceByKeyWith(() => new Set<number>(), (seen, n) => seen.add(n)); // → ['a', new Set([1, 2])]
   * @remarks Requests without bound, and holds one value for each key.
   * `externalReduceByKey` of `millrace/node` spills to disk.
   */
  reduceByKeyWith<R>(createSeed: (key: A) => R, fn: KeyedReducer<R, A, B>): BiFlowable<A, R> {
    check.callback('reduceByKeyWith', createSeed, 'createSeed');
    return this.wrap(reduceByKey('reduceByKeyWith', this[SOURCE], check.callback('reduceByKeyWith', fn), createSeed));
  }

  /**
   * Counts the pairs of each key, and emits the keys as they first came.
   * @example Flowable.just('a', 'b', 'a').indexed().countByKey(); // → ['a', 2], ['b', 1]
   * @remarks Requests without bound, and holds one number for each key.
   * `externalReduceByKey` of `millrace/node` spills to disk.
   */
  countByKey(): BiFlowable<A, number> {
    return this.wrap(reduceByKey('countByKey', this[SOURCE], increment, zero));
  }

  /**
   * Folds the values of each key in windows of their own time: fixed (`size`), sliding (`slide`) or ended by a `gap`.
   * @example BiFlowable.zip(['a', 'a', 'a'], [1, 4, 12]).reduceByWindow({ timeOf: (ms) => ms, size: 10 }, (count) => count + 1, 0); // → [{ key: 'a', start: 0, end: 10 }, 2], [{ key: 'a', start: 10, end: 20 }, 1]
   * @remarks Reads 128 pairs ahead, and holds one value for each open window; with `gap`, also the records of the last
   * `lateness`. All windows share `seed`, unless it is a function, which makes one for each.
   */
  reduceByWindow(options: WindowOptions<A, B>, fn: KeyedReducer<B, A, B>): BiFlowable<TimeWindow<A>, B>;
  reduceByWindow<R>(
    options: WindowOptions<A, B>,
    fn: KeyedReducer<R, A, B>,
    seed: R | (() => R),
  ): BiFlowable<TimeWindow<A>, R>;
  reduceByWindow<R>(
    options: WindowOptions<A, B>,
    fn: KeyedReducer<R, A, B>,
    ...seed: (R | (() => R))[]
  ): BiFlowable<TimeWindow<A>, R> {
    checkWindows(options);
    check.callback('reduceByWindow', fn);
    const createSeed = (typeof seed[0] === 'function' ? seed[0] : () => seed[0]) as () => R;
    return this.wrap(reduceByWindow(this[SOURCE], options, fn, seed.length > 0 ? createSeed : undefined));
  }

  /**
   * Joins two streams that are sorted by key, pairing each key with `[left, right]`. A key out of order fails it.
   * @example BiFlowable.zip([1, 2], ['a', 'b']).mergeJoin([[2, 'x']], { type: 'left' }); // → [1, ['a', undefined]], [2, ['b', 'x']]
   * @remarks Reads both to their ends, `prefetch` pairs ahead, and holds the pairs of `right` with the current key.
   * `externalJoin` of `millrace/node` spills to disk.
   */
  mergeJoin<R, Type extends JoinType = 'inner'>(
    right: BiFlowableInput<A, R>,
    options?: MergeJoinOptions<A, Type>,
  ): BiFlowable<A, JoinedValues<B, R, Type>> {
    const checked = check.options('mergeJoin', options, MERGE_JOIN_OPTIONS);
    const joined = mergeJoin(this[SOURCE], toPairs('mergeJoin', right), checked);
    return this.wrap(joined as Pairs<A, JoinedValues<B, R, Type>>);
  }

  private scanFirsts<R>(name: string, fn: PairReducer<R, A, B>, seed: R[]): Pairs<R, B> {
    return scanPairs(name, this[SOURCE], SCAN_FIRST, check.callback(name, fn), seed, firstOf);
  }

  private scanSeconds<R>(name: string, fn: PairReducer<R, A, B>, seed: R[]): Pairs<A, R> {
    return scanPairs(name, this[SOURCE], SCAN_SECOND, check.callback(name, fn), seed, secondOf);
  }
}
