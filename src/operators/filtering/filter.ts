import { fuse } from '../../fusion/fuse.js';
import { FILTER, type Callback } from '../../fusion/kinds.js';
import type { Stage } from '../../fusion/slot.js';
import { immediate } from '../../kit/callbacks.js';
import type { DropOptions } from '../../kit/overflow.js';
import type { Source } from '../../kit/source.js';

export type Predicate<T> = (item: T, index: number) => unknown;

/** The `createFn` of a filter stage that calls `report`, with the predicate's arguments, for each dropped item. */
export function reporting<Args extends unknown[]>(
  create: () => (...args: Args) => unknown,
  report: (...args: Args) => unknown,
): Pick<Stage, 'createFn'> {
  return {
    createFn: (effects) => {
      const keep = create();
      return ((...args: Args) => keep(...args) || void effects.watchResult(report(...args))) as Callback;
    },
  };
}

export function filter<T>(name: string, source: Source<T>, keep: Predicate<T>, options?: DropOptions<T>): Source<T> {
  if (options?.onDrop !== undefined) return filterWith(name, source, () => keep, options);
  return fuse(source, { name, kind: FILTER, fn: keep });
}

/** Filters by a predicate that is made for each subscriber, and so can keep state. */
export function filterWith<T>(
  name: string,
  source: Source<T>,
  create: () => Predicate<T>,
  { onDrop }: DropOptions<T>,
): Source<T> {
  const test = onDrop === undefined ? { createFn: create } : reporting(create, (item) => onDrop(item));
  return fuse(source, { name, kind: FILTER, ...test });
}

export function distinct<T>(
  source: Source<T>,
  keyOf: ((item: T) => unknown) | undefined,
  options: DropOptions<T>,
): Source<T> {
  const firstOfItsKey = (): Predicate<T> => {
    const seen = new Set<unknown>();
    return (item) =>
      seen.size < seen.add(keyOf === undefined ? item : immediate('distinct', 'key function', keyOf(item))).size;
  };
  return filterWith('distinct', source, firstOfItsKey, options);
}

export interface DistinctUntilChangedOptions<T, K> extends DropOptions<T> {
  /** Compares the keys of neighbours. Default: as `Set` does. */
  equals?: (previous: K, current: K) => boolean;
}

/** Equality as `Set`, `Map` and `includes` have it. */
export const same = (a: unknown, b: unknown): boolean => a === b || (a !== a && b !== b);

export function distinctUntilChanged<T, K>(
  source: Source<T>,
  keyOf: ((item: T) => K) | undefined,
  options: DistinctUntilChangedOptions<T, K>,
): Source<T> {
  const name = 'distinctUntilChanged';
  const { equals = same } = options;
  const changed = (): Predicate<T> => {
    let previous: K;
    return (item, index) => {
      const key = keyOf === undefined ? (item as unknown as K) : immediate(name, 'key function', keyOf(item));
      const isNew = index === 0 || !immediate(name, 'predicate', equals(previous, key));
      previous = key;
      return isNew;
    };
  };
  return filterWith(name, source, changed, options);
}
