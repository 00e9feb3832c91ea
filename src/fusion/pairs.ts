import { InlineSource, type Source } from '../kit/source.js';
import type { Chain } from './chain.js';
import { fuse, Fused, LONGEST_CHAIN } from './fuse.js';
import { PACK, ROW, UNPACK } from './pair-kinds.js';
import type { Stage } from './slot.js';

/**
 * A stream of pairs is a source of tuples, so that any operator can take it. Pair stages make the tuple in a last
 * stage of its own, which the next pair stage takes off again: only what leaves the chain is ever allocated.
 */
export type Pairs<A, B> = Source<[A, B]>;

// Unlike `fuse`, this never starts a new chain, which would lose the second value.
function extend<R>(chain: Source<unknown>, stage: Stage): Source<R> {
  const { source, stages } = chain as Fused<unknown>;
  return new Fused(source, [...stages, { ...stage, takesPairs: true }]);
}

const pack = <A, B>(chain: Source<unknown>): Pairs<A, B> => extend(chain, { name: chain.name, kind: PACK });

/** Whether the source's items are tuples that pair stages have just made. */
export function isPacked(source: Source<unknown>): source is Fused<unknown> {
  return source instanceof Fused && source.stages.at(-1)!.kind === PACK;
}

function unpack(pairs: Source<unknown>): Source<unknown> {
  if (isPacked(pairs) && pairs.stages.length < LONGEST_CHAIN) {
    return new Fused(pairs.source, pairs.stages.slice(0, -1));
  }
  return fuse(pairs, { name: pairs.name, kind: UNPACK });
}

/** Adds a stage that makes a pair of each item. */
export function fuseIntoPairs<A, B>(source: Source<unknown>, stage: Stage): Pairs<A, B> {
  return pack(fuse(source, stage));
}

/** Adds a stage that makes an item of each pair. */
export function fuseOutOfPairs<R>(pairs: Pairs<unknown, unknown>, stage: Stage): Source<R> {
  return extend(unpack(pairs), stage);
}

/** Adds a stage from pairs to pairs. */
export function fusePairs<A, B>(pairs: Pairs<unknown, unknown>, stage: Stage): Pairs<A, B> {
  return pack(fuseOutOfPairs(pairs, stage));
}

/**
 * Pairs that come in rows with the same first value. The source that `create` makes gives the second values, and
 * sets `row.state` to the next first value only when all of the row before has been delivered.
 */
export function byRows<A, B>(name: string, create: (row: { state: unknown }) => Source<B>): Pairs<A, B> {
  const seconds = new InlineSource<B>(name, (chain) => create((chain as Chain).first).attach(chain));
  return fuseIntoPairs(seconds, { name, kind: ROW });
}
