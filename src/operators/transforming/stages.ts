import { fuse } from '../../fusion/fuse.js';
import { MAP, MAP_NOT_NULL, PEEK, SCAN, SCAN_FROM_FIRST, SKIP, STEP, type Effects } from '../../fusion/kinds.js';
import { immediate } from '../../kit/callbacks.js';
import type { DropOptions } from '../../kit/overflow.js';
import type { Source } from '../../kit/source.js';

export type Mapper<T, R> = (item: T, index: number) => R;
export type Reducer<A, T> = (accumulator: A, item: T, index: number) => A;

export function map<T, R>(name: string, source: Source<T>, fn: Mapper<T, R>): Source<R> {
  return fuse(source, { name, kind: MAP, fn });
}

export function peek<T>(name: string, source: Source<T>, fn: Mapper<T, unknown>): Source<T> {
  return fuse(source, { name, kind: PEEK, fn });
}

export function mapNotNull<T, R>(
  source: Source<T>,
  fn: Mapper<T, R>,
  { onDrop }: DropOptions<T>,
): Source<NonNullable<R>> {
  const name = 'mapNotNull';
  if (onDrop === undefined) return fuse(source, { name, kind: MAP_NOT_NULL, fn });
  const createFn =
    (effects: Effects): Mapper<T, R | undefined> =>
    (item, index) =>
      fn(item, index) ?? void effects.watchResult(onDrop(item));
  return fuse(source, { name, kind: MAP_NOT_NULL, createFn });
}

export function tryMap<T, R>(
  source: Source<T>,
  fn: Mapper<T, R>,
  onFailure: (error: unknown, item: T) => void,
): Source<R> {
  const createFn =
    (effects: Effects) =>
    (item: T, index: number): R | typeof SKIP => {
      let result: R;
      try {
        result = fn(item, index);
      } catch (error) {
        effects.watchResult(onFailure(error, item));
        return SKIP;
      }
      return immediate('tryMap', 'function', result);
    };
  return fuse(source, { name: 'tryMap', kind: STEP, createFn });
}

/** Without `createState`, the first item is the first running value. */
export function scan<T, A>(name: string, source: Source<T>, fn: Reducer<A, T>, createState?: () => A): Source<A> {
  if (createState === undefined) return fuse(source, { name, kind: SCAN_FROM_FIRST, fn });
  return fuse(source, { name, kind: SCAN, fn, createState, emitsState: 'first' });
}
