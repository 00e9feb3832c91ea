import type { Source } from '../kit/source.js';
import { Chain } from './chain.js';
import { Fused } from './fuse.js';
import { slotsFrom, type Stage } from './slot.js';

const stagesOf = (sink: object): Stage[] =>
  sink instanceof Chain ? slotsFrom(sink.first).map(({ stage }) => stage) : [];

/** Whether a sink is a chain that passes on nothing before its source has ended. */
export const folds = (sink: object): boolean => stagesOf(sink).some(({ emitsState }) => emitsState === 'last');

/** Whether a sink is a chain that an item can make complete. */
export const mayStop = (sink: object): boolean => stagesOf(sink).some(({ kind }) => kind.stops);

const splitSources = new WeakSet<object>();

/** Whether a source gives windows or groups, or what synchronous stages make of them. */
export const isSplit = (source: Source<unknown>): boolean =>
  source instanceof Fused ? isSplit(source.source) : splitSources.has(source);

/** Declares that `source` gives windows or groups: always, or with `input` if that does. */
export function markSplit<T>(source: Source<T>, input?: Source<unknown>): Source<T> {
  if (input === undefined || isSplit(input)) splitSources.add(source);
  return source;
}
