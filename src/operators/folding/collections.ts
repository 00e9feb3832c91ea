import type { Source } from '../../kit/source.js';
import { map } from '../transforming/stages.js';
import { collect } from './fold.js';
import { byKey, naturalOrder, type Comparator } from './order.js';

export function toList<T>(name: string, source: Source<T>): Source<T[]> {
  return collect<T, T[]>(name, source, Array, (list, item) => list.push(item));
}

export function toSortedList<T>(name: string, source: Source<T>, compare: Comparator<T> = naturalOrder): Source<T[]> {
  return map(name, toList(name, source), (list) => list.sort(compare));
}

/** Computes each key once. */
export function toListSortedBy<T, K>(
  name: string,
  source: Source<T>,
  keyOf: (item: T) => K,
  compare?: Comparator<K>,
): Source<T[]> {
  const keyed = map(name, source, (item) => ({ key: keyOf(item), item }));
  return map(name, toSortedList(name, keyed, byKey(compare)), (list) => list.map(({ item }) => item));
}

export function toMap<T, K, V>(source: Source<T>, keyOf: (item: T) => K, valueOf: (item: T) => V): Source<Map<K, V>> {
  const create = (): Map<K, V> => new Map();
  return collect('toMap', source, create, (entries, item) => entries.set(keyOf(item), valueOf(item)));
}

export function toMultimap<T, K, V>(
  source: Source<T>,
  keyOf: (item: T) => K,
  valueOf: (item: T) => V,
): Source<Map<K, V[]>> {
  const create = (): Map<K, V[]> => new Map();
  return collect('toMultimap', source, create, (entries, item) => {
    const key = keyOf(item);
    const values = entries.get(key);
    if (values === undefined) entries.set(key, [valueOf(item)]);
    else values.push(valueOf(item));
  });
}
