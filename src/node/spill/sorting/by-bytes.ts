import type { Block } from '../bytes/block.js';
import { HEADER } from '../bytes/entry.js';

/** The most entries that are sorted at a time. Their number is part of a float that has 53 bits in all. */
export const MOST_ENTRIES = 2 ** 16;
/** How many bytes are left of a key, from 0 to 4, or `MORE`. */
const LENGTHS = 8;
const MORE = 5;
const FEW = 12;

/**
 * The numbers of a block's entries, stably in the order of their keys' bytes. Four bytes of each key are packed with
 * the entry's number into a float, so that the engine's own sort needs no comparator; ties go on to the next four.
 */
export function sortByBytes({ view }: Block, starts: Int32Array): Uint16Array {
  const order = new Uint16Array(starts.length);
  for (let at = 0; at < order.length; at++) order[at] = at;
  const packed = new Float64Array(starts.length);
  // The stretches that are tied so far: from, to, and the bytes that they share.
  const ties = [0, order.length, 0];
  while (ties.length > 0) {
    const depth = ties.pop()!;
    const to = ties.pop()!;
    const from = ties.pop()!;
    let sorted = true;
    for (let at = from; at < to; at++) {
      packed[at] = wordOf(view, starts[order[at]], depth) * MOST_ENTRIES + order[at];
      if (at > from && packed[at] < packed[at - 1]) sorted = false;
    }
    if (!sorted) sortStretch(packed, from, to);
    for (let first = from, at = from; first < to; first = at) {
      const word = Math.floor(packed[first] / MOST_ENTRIES);
      const base = word * MOST_ENTRIES;
      for (; at < to && packed[at] < base + MOST_ENTRIES; at++) order[at] = packed[at] - base;
      if (at - first > 1 && (word & (LENGTHS - 1)) === MORE) ties.push(first, at, depth + 4);
    }
  }
  return order;
}

function wordOf(view: DataView, start: number, depth: number): number {
  const from = start + HEADER + depth;
  const left = view.getInt32(start) - depth;
  if (left >= 4) return view.getUint32(from) * LENGTHS + Math.min(left, MORE);
  let word = 0;
  for (let at = 0; at < 4; at++) word = word * 256 + (at < left ? view.getUint8(from + at) : 0);
  return word * LENGTHS + left;
}

function sortStretch(floats: Float64Array, from: number, to: number): void {
  if (to - from > FEW) return void floats.subarray(from, to).sort();
  for (let next = from + 1; next < to; next++) {
    const float = floats[next];
    let at = next;
    for (; at > from && floats[at - 1] > float; at--) floats[at] = floats[at - 1];
    floats[at] = float;
  }
}
