import type { Block } from '../bytes/block.js';
import { compareKeys, EntryBuilder, type StoredEntry } from '../bytes/entry.js';
import type { Coroutine } from '../coroutine.js';
import { readKey } from '../keys/read.js';
import { Sorter } from '../sorting/sorter.js';
import type { EntryCursor } from '../storage/entry-list-reader.js';
import type { Spill } from '../storage/spill.js';
import { KeyTable, MOST_KEYS } from './key-table.js';

/** Added to a group's rank for its values, so that they sort after its header. */
const MEMBER = 0.5;

/** Whether an entry from `groups` starts a group. */
export const isGroupHeader = ({ block, keyStart }: StoredEntry): boolean =>
  Number.isInteger(block.view.getFloat64(keyStart));

export const keyOfGroupHeader = ({ block, valueStart, end }: StoredEntry): unknown => readKey(block, valueStart, end);

/**
 * Groups entries by key, with the keys in order of first appearance, by sorting on a rank. A key in the table has its
 * number there as its rank. Entries whose keys overflow the table are first sorted by key, and then ranked by the input
 * position of the key's first entry.
 */
export class Grouper {
  readonly table: KeyTable;
  private readonly ranked: Sorter;
  private readonly overflow: Sorter;
  private count = 0;
  private readonly builder = new EntryBuilder();

  constructor(private readonly spill: Spill) {
    this.table = new KeyTable(spill);
    this.ranked = new Sorter(spill);
    this.overflow = new Sorter(spill);
  }

  get sorters(): Sorter[] {
    return [this.ranked, this.overflow];
  }

  get empty(): boolean {
    return this.count === 0;
  }

  /** `number` is the result of `table.numberOf(entry)`. */
  add(entry: StoredEntry, number: number): void {
    this.count++;
    this.spill.discards?.add(entry);
    if (number >= 0) return this.rank(number + MEMBER, entry.block, entry.valueStart, entry.end);
    const block = this.builder.begin();
    block.addBytes(entry.block, entry.keyStart, entry.valueStart);
    this.builder.endKey();
    block.addBytes(entry.block, entry.valueStart, entry.end);
    block.addFloat(MOST_KEYS + this.count);
    this.overflow.add(this.builder.finish());
  }

  /** For each key a header, and then its values in order. */
  *groups(): Coroutine<EntryCursor> {
    const { spill, ranked } = this;
    let number = 0;
    for (const key of this.table.drain()) {
      this.rank(number++, key.block, key.keyStart, key.valueStart);
      if (ranked.full) yield* ranked.flush();
      if (spill.shouldPause(key.size)) yield* spill.pause();
    }
    return yield* this.rankOverflow(false);
  }

  /** The first value of each key that overflowed the table. */
  overflowFirsts(): Coroutine<EntryCursor> {
    this.table.release();
    return this.rankOverflow(true);
  }

  private *rankOverflow(firstsOnly: boolean): Coroutine<EntryCursor> {
    const { ranked } = this;
    const cursor = yield* this.overflow.sorted();
    const held = new EntryBuilder();
    let rank = -1;
    while (cursor.step() || (yield* cursor.wait())) {
      const { block, keyStart, valueStart, end } = cursor.entry;
      if (rank < 0 || compareKeys(cursor.entry, held.entry) !== 0) {
        held.copyKey(cursor.entry);
        rank = block.view.getFloat64(end - 8);
        if (!firstsOnly) this.rank(rank, block, keyStart, valueStart);
      } else if (firstsOnly) {
        continue;
      }
      this.rank(rank + MEMBER, block, valueStart, end - 8);
      if (ranked.full) yield* ranked.flush();
    }
    return yield* ranked.sorted();
  }

  /** The rank is written as a float, whose bytes sort in order as long as it is not negative. */
  private rank(rank: number, source: Block, from: number, to: number): void {
    const block = this.builder.begin();
    block.addFloat(rank);
    this.builder.endKey();
    block.addBytes(source, from, to);
    this.ranked.add(this.builder.finish());
  }
}
