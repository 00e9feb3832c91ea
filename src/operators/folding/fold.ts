import { fuse } from '../../fusion/fuse.js';
import { COLLECT, FOLD, FOLD_FROM_FIRST, type Effects } from '../../fusion/kinds.js';
import type { Source } from '../../kit/source.js';
import { kindOf } from '../../protocol/kind.js';
import type { Reducer } from '../transforming/stages.js';
import { atMostOne, exactlyOne } from './settle.js';

// A fused fold gives its result unasked, so each is settled here, which asks for everything.

export function fold<T, A>(name: string, source: Source<T>, fn: Reducer<A, T>, createState: () => A): Source<A> {
  return exactlyOne(fuse(source, { name, kind: FOLD, fn, createState, emitsState: 'last' }));
}

export function foldFromFirst<T>(name: string, source: Source<T>, fn: Reducer<T, T>): Source<T> {
  return atMostOne(fuse(source, { name, kind: FOLD_FROM_FIRST, fn, emitsState: 'last' }));
}

/** Keeps one item: the newcomer if it `replaces` the one that is kept. The other is discarded. */
export function choose<T>(name: string, source: Source<T>, replaces: (item: T, kept: T) => boolean): Source<T> {
  const createFn =
    (effects: Effects) =>
    (kept: T, item: T): T => {
      const isBetter = replaces(item, kept);
      effects.discard(isBetter ? kept : item);
      return isBetter ? item : kept;
    };
  return atMostOne(
    fuse(source, { name, kind: FOLD_FROM_FIRST, createFn, emitsState: 'last', holds: (kept: T) => [kept] }),
  );
}

export type Collector<C, T> = (container: C, item: T, index: number) => unknown;

/** `holds` lists the items in a container, for one that is never emitted. */
export function collect<T, C>(
  name: string,
  source: Source<T>,
  createState: () => C,
  fn: Collector<C, T>,
  holds?: (container: C) => Iterable<unknown>,
): Source<C> {
  return exactlyOne(fuse(source, { name, kind: COLLECT, fn, createState, emitsState: 'last', holds }));
}

/** What a user's container is taken to hold: the members of a collection, or else the container itself. */
export function contentsOf(container: unknown): Iterable<unknown> {
  return ['Array', 'Set', 'Map'].includes(kindOf(container)) ? (container as Set<unknown>).values() : [container];
}
