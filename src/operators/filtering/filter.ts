import { fuse } from '../../fusion/fuse.js';
import { FILTER } from '../../fusion/kinds.js';
import type { DropOptions } from '../../kit/overflow.js';
import type { Source } from '../../kit/source.js';

export type Predicate<T> = (item: T, index: number) => unknown;

function reporting<T>(keep: Predicate<T>, onDrop: DropOptions<T>['onDrop']): Predicate<T> {
  return onDrop === undefined ? keep : (item, index) => keep(item, index) || void onDrop(item);
}

export function filter<T>(name: string, source: Source<T>, keep: Predicate<T>, options?: DropOptions<T>): Source<T> {
  return fuse(source, { name, kind: FILTER, fn: reporting(keep, options?.onDrop) });
}

/** Filters by a predicate that is made for each subscriber, and so can keep state. */
export function filterWith<T>(
  name: string,
  source: Source<T>,
  create: () => Predicate<T>,
  { onDrop }: DropOptions<T>,
): Source<T> {
  return fuse(source, { name, kind: FILTER, createFn: onDrop ? () => reporting(create(), onDrop) : create });
}

export function distinct<T>(
  source: Source<T>,
  keyOf: ((item: T) => unknown) | undefined,
  options: DropOptions<T>,
): Source<T> {
  const firstOfItsKey = (): Predicate<T> => {
    const seen = new Set<unknown>();
    return (item) => seen.size < seen.add(keyOf === undefined ? item : keyOf(item)).size;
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
  const { equals = same } = options;
  const changed = (): Predicate<T> => {
    let previous: K;
    return (item, index) => {
      const key = keyOf === undefined ? (item as unknown as K) : keyOf(item);
      const isNew = index === 0 || !equals(previous, key);
      previous = key;
      return isNew;
    };
  };
  return filterWith('distinctUntilChanged', source, changed, options);
}
