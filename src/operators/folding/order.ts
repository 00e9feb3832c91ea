import { immediate } from '../../kit/callbacks.js';
import { CONTENTS } from '../../kit/discards.js';

/** Negative if `a` comes first, positive if `b` does, and 0 for a tie. */
export type Comparator<T> = (a: T, b: T) => number;

/** The order of `<`, which unlike `Array.prototype.sort` does not take numbers for text. */
export const naturalOrder = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

/** An item with its key, which is then computed only once. */
export class Keyed<T, K> {
  readonly key: K;

  constructor(
    name: string,
    readonly item: T,
    keyOf: (item: T) => K,
  ) {
    this.key = immediate(name, 'key function', keyOf(item));
  }

  get [CONTENTS](): unknown[] {
    return [this.item];
  }
}

export function byKey<K>(compare: Comparator<K> = naturalOrder): Comparator<{ key: K }> {
  return (a, b) => compare(a.key, b.key);
}
