import type { Block } from '../bytes/block.js';
import { HEADER } from '../bytes/entry.js';

/** The most entries that are sorted at a time, since their numbers have 16 bits. */
export const MOST_ENTRIES = 2 ** 16;
/** A sort word holds this many bytes of a key, and then the number of bytes left: 0 to `WORD`, or `MORE`. */
const WORD = 3;
const MORE = WORD + 1;
/** Up to this many words, insertion is quicker than counting. */
const FEW = 40;

/** Words, and the number of the entry that each is from. */
interface SortWords {
  readonly words: Int32Array;
  readonly numbers: Uint16Array;
}

const sortWordsFor = (count: number): SortWords => ({ words: new Int32Array(count), numbers: new Uint16Array(count) });

/**
 * The indexes of a block's entries, stably sorted by their keys' bytes. An MSD radix sort: it copies the next word of
 * each key into one array, for the sake of the cache, and goes on to further words only for ties.
 */
export function sortByBytes({ view }: Block, starts: Int32Array): Uint16Array {
  const [columns, spare] = [sortWordsFor(starts.length), sortWordsFor(starts.length)];
  const { words, numbers } = columns;
  for (let at = 0; at < numbers.length; at++) numbers[at] = at;
  // A stack of tied ranges: from, to, and how many bytes their keys share.
  const ties = [0, numbers.length, 0];
  while (ties.length > 0) {
    const depth = ties.pop()!;
    const to = ties.pop()!;
    const from = ties.pop()!;
    let varying = 0;
    for (let at = from; at < to; at++) varying |= (words[at] = wordOf(view, starts[numbers[at]], depth)) ^ words[from];
    if (to - from <= FEW) insertionSort(columns, from, to);
    else
      for (let shift = 0; shift < 32; shift += 8)
        if ((varying >> shift) & 0xff) countingSort(columns, spare, from, to, shift);
    for (let first = from, at = from; first < to; first = at) {
      while (at < to && words[at] === words[first]) at++;
      if (at - first > 1 && (words[first] & 0xff) === MORE) ties.push(first, at, depth + WORD);
    }
  }
  return numbers;
}

function wordOf(view: DataView, start: number, depth: number): number {
  const from = start + HEADER + depth;
  const left = view.getInt32(start) - depth;
  if (left > WORD) return (view.getInt32(from) & ~0xff) | MORE;
  let word = left;
  for (let at = 0; at < left; at++) word |= view.getUint8(from + at) << (24 - 8 * at);
  return word;
}

const places = new Int32Array(257);

/** Sorts a range by one byte of its words. */
function countingSort({ words, numbers }: SortWords, spare: SortWords, from: number, to: number, shift: number): void {
  const { words: spareWords, numbers: spareNumbers } = spare;
  places.fill(0);
  places[0] = from;
  for (let at = from; at < to; at++) {
    places[(((spareWords[at] = words[at]) >> shift) & 0xff) + 1]++;
    spareNumbers[at] = numbers[at];
  }
  for (let byte = 1; byte < 256; byte++) places[byte] += places[byte - 1];
  for (let at = from; at < to; at++) {
    const place = places[(spareWords[at] >> shift) & 0xff]++;
    words[place] = spareWords[at];
    numbers[place] = spareNumbers[at];
  }
}

function insertionSort({ words, numbers }: SortWords, from: number, to: number): void {
  for (let next = from + 1; next < to; next++) {
    const word = words[next];
    const number = numbers[next];
    let at = next;
    for (; at > from && words[at - 1] >>> 0 > word >>> 0; at--) {
      words[at] = words[at - 1];
      numbers[at] = numbers[at - 1];
    }
    words[at] = word;
    numbers[at] = number;
  }
}
