import type { Comparator } from '../../operators/folding/order.js';
import type { Block } from '../bytes/block.js';
import { Entry } from '../bytes/entry.js';
import type { Spill } from '../storage/spill.js';
import type { Work } from '../work.js';

/** An order that only the user's code knows, and for which entries have to be decoded. */
export interface CustomOrder {
  decode(entry: Entry): unknown;
  readonly compare: Comparator<unknown>;
}

/** The numbers of a block's entries, stably in order. Unlike the engine's own sort, this one can pause. */
export function* sortByComparator(spill: Spill, block: Block, starts: Int32Array, by: CustomOrder): Work<Uint16Array> {
  const { length } = starts;
  const entry = new Entry();
  const values: unknown[] = [];
  let order = new Uint16Array(length);
  let merged = new Uint16Array(length);
  for (let at = 0; at < length; at++) {
    order[at] = at;
    values.push(by.decode(entry.moveTo(block, starts[at])));
    if (spill.isTired(entry.size)) yield* spill.rest();
  }
  for (let width = 1; width < length; width *= 2, [order, merged] = [merged, order]) {
    for (let at = 0; at < length;) {
      const middle = Math.min(at + width, length);
      const end = Math.min(middle + width, length);
      let left = at;
      let right = middle;
      while (left < middle && right < end) {
        merged[at++] = by.compare(values[order[left]], values[order[right]]) > 0 ? order[right++] : order[left++];
        if (spill.isTired(0)) yield* spill.rest();
      }
      while (left < middle) merged[at++] = order[left++];
      while (right < end) merged[at++] = order[right++];
    }
  }
  return order;
}
