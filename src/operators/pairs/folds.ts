import { Queue } from '../../collections/queue.js';
import type { Effects } from '../../fusion/kinds.js';
import { COLLECT_PAIR } from '../../fusion/pair-kinds.js';
import { fuseOutOfPairs, type Pairs } from '../../fusion/pairs.js';
import type { Stage } from '../../fusion/slot.js';
import { CONTENTS } from '../../kit/discards.js';
import { checkedReducer } from '../../kit/reducers.js';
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
  adding: Pick<Stage, 'fn' | 'createFn' | 'holds'>,
): Source<C> {
  return exactlyOne(fuseOutOfPairs(pairs, { name, kind: COLLECT_PAIR, ...adding, createState, emitsState: 'last' }));
}

export function pairsToMap<K, V>(pairs: Pairs<K, V>): Source<Map<K, V>> {
  const createFn =
    (effects: Effects) =>
    (entries: Map<K, V>, key: K, value: V): void => {
      if (effects.onDiscard !== undefined && entries.has(key)) effects.discard([key, entries.get(key)]);
      entries.set(key, value);
    };
  return collectPairs('toMap', pairs, () => new Map<K, V>(), { createFn, holds: (entries: Map<K, V>) => entries });
}

/** Without `createSeed`, a key's first value is its first running value. */
export function reduceByKey<K, V, R>(
  name: string,
  pairs: Pairs<K, V>,
  fn: KeyedReducer<R, K, V>,
  createSeed?: (key: K) => R,
): Pairs<K, R> {
  const reduce = checkedReducer(name, fn);
  const add = (results: Map<K, R>, key: K, value: V): void => {
    const running = results.get(key);
    if (running !== undefined || results.has(key)) results.set(key, reduce(running as R, value, key));
    else results.set(key, createSeed === undefined ? (value as unknown as R) : reduce(createSeed(key), value, key));
  };
  const folded = collectPairs(name, pairs, () => new Map<K, R>(), { fn: add });
  const entries = concatMap(name, folded, (results) => results);
  return toPairs(name, entries);
}

/** Pairs without tuples: the two values of each stand one behind the other. */
class PairQueue<A, B> extends Queue<A | B> {
  get [CONTENTS](): [A, B][] {
    return Array.from({ length: this.size / 2 }, (_, at) => [this.peek(2 * at), this.peek(2 * at + 1)] as [A, B]);
  }
}

export function takeLastPairs<A, B>(
  name: string,
  pairs: Pairs<A, B>,
  count: number,
  { onDrop }: PairDropOptions<A, B> = {},
): Pairs<A, B> {
  const createFn =
    (effects: Effects) =>
    (values: Queue<A | B>, first: A, second: B): void => {
      values.push(first);
      values.push(second);
      if (values.size <= 2 * count) return;
      const oldFirst = values.shift() as A;
      const oldSecond = values.shift() as B;
      if (effects.onDiscard !== undefined) effects.discard([oldFirst, oldSecond]);
      effects.watchResult(onDrop?.(oldFirst, oldSecond));
    };
  const create = (): PairQueue<A, B> => new PairQueue();
  const holds = (values: PairQueue<A, B>): [A, B][] => values[CONTENTS];
  return concatMap(name, collectPairs(name, pairs, create, { createFn, holds }), holds);
}
