import { fuse } from '../../fusion/fuse.js';
import { COLLECT, type Effects } from '../../fusion/kinds.js';
import { immediate, synchronous } from '../../kit/callbacks.js';
import type { Source } from '../../kit/source.js';
import { map } from '../transforming/stages.js';
import { collect } from './fold.js';
import { byKey, Keyed, naturalOrder, type Comparator } from './order.js';
import { exactlyOne } from './settle.js';

export function toList<T>(name: string, source: Source<T>): Source<T[]> {
  return collect<T, T[]>(
    name,
    source,
    Array,
    (list, item) => void list.push(item),
    (list) => list,
  );
}

export function toSortedList<T>(name: string, source: Source<T>, compare?: Comparator<T>): Source<T[]> {
  const order = compare === undefined ? naturalOrder : synchronous(name, 'comparator', compare);
  return map(name, toList(name, source), (list) => list.sort(order));
}

/** Computes each key once. */
export function toListSortedBy<T, K>(
  name: string,
  source: Source<T>,
  keyOf: (item: T) => K,
  compare?: Comparator<K>,
): Source<T[]> {
  const keyed = map(name, source, (item) => new Keyed(name, item, keyOf));
  return map(name, toSortedList(name, keyed, byKey(compare)), (list) => list.map(({ item }) => item));
}

export function toMap<T, K, V>(source: Source<T>, keyOf: (item: T) => K, valueOf: (item: T) => V): Source<Map<K, V>> {
  const create = (): Map<K, V> => new Map();
  const createFn =
    (effects: Effects) =>
    (entries: Map<K, V>, item: T): void => {
      const [key, value] = [immediate('toMap', 'key function', keyOf(item)), valueOf(item)];
      if (effects.onDiscard !== undefined && entries.has(key)) effects.discard(entries.get(key));
      entries.set(key, value);
    };
  const holds = (entries: Map<K, V>): Iterable<V> => entries.values();
  return exactlyOne(
    fuse(source, { name: 'toMap', kind: COLLECT, createFn, createState: create, emitsState: 'last', holds }),
  );
}

export function toMultimap<T, K, V>(
  source: Source<T>,
  keyOf: (item: T) => K,
  valueOf: (item: T) => V,
): Source<Map<K, V[]>> {
  const create = (): Map<K, V[]> => new Map();
  const add = (entries: Map<K, V[]>, item: T): void => {
    const key = immediate('toMultimap', 'key function', keyOf(item));
    const values = entries.get(key);
    if (values === undefined) entries.set(key, [valueOf(item)]);
    else values.push(valueOf(item));
  };
  return collect('toMultimap', source, create, add, (entries) => [...entries.values()].flat());
}
