import type { Comparator } from '../../operators/folding/order.js';
import type { Block } from '../bytes/block.js';
import { StoredEntry } from '../bytes/entry.js';
import type { Coroutine } from '../coroutine.js';
import type { Spill } from '../storage/spill.js';

/** A user's comparator, for which entries have to be decoded. */
export interface CustomOrder {
  decode(entry: StoredEntry): unknown;
  readonly compare: Comparator<unknown>;
}

/** The indexes of a block's entries, stably sorted. A merge sort that can pause, unlike `Array#sort`. */
export function* sortByComparator(
  spill: Spill,
  block: Block,
  starts: Int32Array,
  by: CustomOrder,
): Coroutine<Uint16Array> {
  const { length } = starts;
  const entry = new StoredEntry();
  const values: unknown[] = [];
  let order = new Uint16Array(length);
  let merged = new Uint16Array(length);
  for (let at = 0; at < length; at++) {
    order[at] = at;
    values.push(by.decode(entry.moveTo(block, starts[at])));
    if (spill.shouldPause(entry.size)) yield* spill.pause();
  }
  for (let width = 1; width < length; width *= 2, [order, merged] = [merged, order]) {
    for (let at = 0; at < length;) {
      const middle = Math.min(at + width, length);
      const end = Math.min(middle + width, length);
      let left = at;
      let right = middle;
      while (left < middle && right < end) {
        merged[at++] = by.compare(values[order[left]], values[order[right]]) > 0 ? order[right++] : order[left++];
        if (spill.shouldPause(0)) yield* spill.pause();
      }
      while (left < middle) merged[at++] = order[left++];
      while (right < end) merged[at++] = order[right++];
    }
  }
  return order;
}
