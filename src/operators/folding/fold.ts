import { fuse } from '../../fusion/fuse.js';
import { COLLECT, FOLD, FOLD_FROM_FIRST } from '../../fusion/kinds.js';
import type { Source } from '../../kit/source.js';
import type { Reducer } from '../transforming/stages.js';
import { atMostOne, exactlyOne } from './settle.js';

// A fused fold gives its result unasked, so each is settled here, which asks for everything.

export function fold<T, A>(name: string, source: Source<T>, fn: Reducer<A, T>, createState: () => A): Source<A> {
  return exactlyOne(fuse(source, { name, kind: FOLD, fn, createState, emitsState: 'last' }));
}

export function foldFromFirst<T>(name: string, source: Source<T>, fn: Reducer<T, T>): Source<T> {
  return atMostOne(fuse(source, { name, kind: FOLD_FROM_FIRST, fn, emitsState: 'last' }));
}

export type Collector<C, T> = (container: C, item: T, index: number) => unknown;

export function collect<T, C>(name: string, source: Source<T>, createState: () => C, fn: Collector<C, T>): Source<C> {
  return exactlyOne(fuse(source, { name, kind: COLLECT, fn, createState, emitsState: 'last' }));
}
