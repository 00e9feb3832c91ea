import { Queue } from '../../collections/queue.js';
import { TAKE, type Kind } from '../../fusion/kinds.js';
import { FILTER_PAIR, MAP_FIRST, PAIR_WITH } from '../../fusion/pair-kinds.js';
import { fuseIntoPairs, fuseOutOfPairs, fusePairs, type Pairs } from '../../fusion/pairs.js';
import type { Source } from '../../kit/source.js';
import { reporting } from '../filtering/filter.js';
import { take } from '../filtering/take.js';
import type { Mapper } from '../transforming/stages.js';

export type PairMapper<A, B, R> = (first: A, second: B, index: number) => R;
export type PairReducer<R, A, B> = (accumulator: R, first: A, second: B, index: number) => R;

export interface PairDropOptions<A, B> {
  /** Is told of each pair that is dropped. */
  onDrop?: (first: A, second: B) => void;
}

export function pairWith<A, B>(name: string, source: Source<A>, fn: Mapper<A, B>): Pairs<A, B> {
  return fuseIntoPairs(source, { name, kind: PAIR_WITH, fn });
}

export function biMap<A, B, R>(name: string, pairs: Pairs<A, B>, fn: PairMapper<A, B, R>): Source<R> {
  return fuseOutOfPairs(pairs, { name, kind: MAP_FIRST, fn });
}

export function filterPairs<A, B>(
  name: string,
  pairs: Pairs<A, B>,
  keep: PairMapper<A, B, unknown>,
  { onDrop }: PairDropOptions<A, B>,
): Pairs<A, B> {
  if (onDrop === undefined) return fusePairs(pairs, { name, kind: FILTER_PAIR, fn: keep });
  const report = (first: A, second: B): unknown => onDrop(first, second);
  return fusePairs(pairs, { name, kind: FILTER_PAIR, ...reporting(() => keep, report) });
}

export function takePairs<A, B>(pairs: Pairs<A, B>, limit: number): Pairs<A, B> {
  if (limit === 0 || limit === Infinity) return take('take', pairs, limit);
  return fusePairs(pairs, { name: 'take', kind: TAKE, limit });
}

/** Without a seed, the running value starts as what `start` picks from the first pair. */
export function scanPairs<A, B, R, C, D>(
  name: string,
  pairs: Pairs<A, B>,
  kind: Kind,
  fn: PairReducer<R, A, B>,
  seed: R[],
  start: (first: A, second: B) => unknown,
): Pairs<C, D> {
  const unseeded: typeof fn = (running, first, second, index) =>
    index === 0 ? (start(first, second) as R) : fn(running, first, second, index);
  return fusePairs(pairs, { name, kind, fn: seed.length > 0 ? fn : unseeded, createState: () => seed[0] });
}

/**
 * Lets a consumer of items take pairs, for one subscription and with no tuples: it gets the first values,
 * and shifts the second value of each from the queue.
 */
export function unzip<A, B>(pairs: Pairs<A, B>): [firsts: Source<A>, seconds: Queue<B>] {
  const seconds = new Queue<B>();
  return [biMap(pairs.name, pairs, (first, second) => (seconds.push(second), first)), seconds];
}
