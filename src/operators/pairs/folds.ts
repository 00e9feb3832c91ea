import { COLLECT_PAIR } from '../../fusion/pair-kinds.js';
import { fuseOutOfPairs, type Pairs } from '../../fusion/pairs.js';
import { Queue } from '../../kit/queue.js';
import type { Source } from '../../kit/source.js';
import { concatMap } from '../flattening/concat-map.js';
import { exactlyOne } from '../folding/settle.js';
import type { PairDropOptions } from './stages.js';
import { toPairs } from './tuples.js';

export type KeyedReducer<R, K, V> = (accumulator: R, value: V, key: K) => R;

function collectPairs<A, B, C>(
  name: string,
  pairs: Pairs<A, B>,
  createState: () => C,
  fn: (container: C, first: A, second: B) => unknown,
): Source<C> {
  return exactlyOne(fuseOutOfPairs(pairs, { name, kind: COLLECT_PAIR, fn, createState, emitsState: 'last' }));
}

export function pairsToMap<K, V>(pairs: Pairs<K, V>): Source<Map<K, V>> {
  const create = (): Map<K, V> => new Map();
  return collectPairs('toMap', pairs, create, (entries, key, value) => entries.set(key, value));
}

/** Without `createSeed`, a key's first value is its first running value. */
export function reduceByKey<K, V, R>(
  name: string,
  pairs: Pairs<K, V>,
  fn: KeyedReducer<R, K, V>,
  createSeed?: (key: K) => R,
): Pairs<K, R> {
  const create = (): Map<K, R> => new Map();
  const folded = collectPairs(name, pairs, create, (results, key, value) => {
    const running = results.get(key);
    if (running !== undefined || results.has(key)) results.set(key, fn(running as R, value, key));
    else results.set(key, createSeed === undefined ? (value as unknown as R) : fn(createSeed(key), value, key));
  });
  const entries = concatMap(name, folded, (results) => results);
  return toPairs(name, entries);
}

export function takeLastPairs<A, B>(
  name: string,
  pairs: Pairs<A, B>,
  count: number,
  { onDrop }: PairDropOptions<A, B> = {},
): Pairs<A, B> {
  const create = (): Queue<A | B> => new Queue();
  // The two values of each pair stand one behind the other.
  const last = collectPairs(name, pairs, create, (values, first, second) => {
    values.push(first);
    values.push(second);
    if (values.size <= 2 * count) return;
    const oldFirst = values.shift() as A;
    const oldSecond = values.shift() as B;
    onDrop?.(oldFirst, oldSecond);
  });
  return concatMap(name, last, (values) =>
    Array.from({ length: values.size / 2 }, () => [values.shift(), values.shift()] as [A, B]),
  );
}
