import { fuse } from '../../fusion/fuse.js';
import { MAP, type Effects } from '../../fusion/kinds.js';
import type { Source } from '../../kit/source.js';
import { filter, type Predicate } from '../filtering/filter.js';
import { skip } from '../filtering/skip.js';
import { take } from '../filtering/take.js';
import { choose } from './fold.js';
import { oneOr } from './settle.js';

export function elementAt<T>(name: string, source: Source<T>, index: number): Source<T> {
  return take(name, skip(name, source, index), 1);
}

export function lastElement<T>(name: string, source: Source<T>): Source<T> {
  return choose(name, source, () => true);
}

/** Gives `answer` as soon as an item passes the test, and its opposite if none does. */
export function search<T>(name: string, source: Source<T>, test: Predicate<T>, answer: boolean): Source<boolean> {
  const found = take(name, filter(name, source, test), 1);
  const createFn = (effects: Effects) => (item: T) => (effects.discard(item), answer);
  return oneOr(name, fuse<boolean>(found, { name, kind: MAP, createFn }), !answer);
}
