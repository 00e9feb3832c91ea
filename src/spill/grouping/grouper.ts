import type { Block } from '../bytes/block.js';
import { Draft } from '../bytes/draft.js';
import { compareKeys, type Entry } from '../bytes/entry.js';
import { readKey } from '../keys/read.js';
import { Sorter } from '../sorting/sorter.js';
import type { Cursor } from '../storage/cursor.js';
import type { Spill } from '../storage/spill.js';
import type { Work } from '../work.js';
import { KeyTable, MOST_KEYS } from './key-table.js';

/** Added to a group's rank for its values, which so come after its heading. */
const MEMBER = 0.5;

/** Whether an entry from `groups` starts a group. */
export const isHeading = ({ block, keyStart }: Entry): boolean => Number.isInteger(block.view.getFloat64(keyStart));

export const keyOfHeading = ({ block, valueStart, end }: Entry): unknown => readKey(block, valueStart, end);

/**
 * Brings the entries of each key together, with the keys in the order in which they first came. Entries are sorted by
 * a rank, which for a key in the table is its number. A key that found no room there is late: its entries are sorted
 * by key first, and then ranked by the place in the input of the first of them.
 */
export class Grouper {
  readonly table: KeyTable;
  private readonly ranked: Sorter;
  private readonly late: Sorter;
  private count = 0;
  private readonly draft = new Draft();

  constructor(private readonly spill: Spill) {
    this.table = new KeyTable(spill);
    this.ranked = new Sorter(spill);
    this.late = new Sorter(spill);
  }

  get sorters(): Sorter[] {
    return [this.ranked, this.late];
  }

  /** Whether nothing has been added. */
  get empty(): boolean {
    return this.count === 0;
  }

  /** `number` is what the table gives for the entry. */
  add(entry: Entry, number: number): void {
    this.count++;
    this.spill.discards?.add(entry);
    if (number >= 0) return this.rank(number + MEMBER, entry.block, entry.valueStart, entry.end);
    const block = this.draft.begin();
    block.addBytes(entry.block, entry.keyStart, entry.valueStart);
    this.draft.endKey();
    block.addBytes(entry.block, entry.valueStart, entry.end);
    block.addFloat(MOST_KEYS + this.count);
    this.late.add(this.draft.finish());
  }

  /** For each key a heading, and then its values in order. */
  *groups(): Work<Cursor> {
    const { spill, ranked } = this;
    let number = 0;
    for (const key of this.table.drain()) {
      this.rank(number++, key.block, key.keyStart, key.valueStart);
      if (ranked.full) yield* ranked.flush();
      if (spill.isTired(key.size)) yield* spill.rest();
    }
    return yield* this.rankLate(false);
  }

  /** The first value of each late key. */
  lateFirsts(): Work<Cursor> {
    this.table.release();
    return this.rankLate(true);
  }

  private *rankLate(firstsOnly: boolean): Work<Cursor> {
    const { ranked } = this;
    const cursor = yield* this.late.sorted();
    const held = new Draft();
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

  /** A float that is not negative sorts by its bytes. */
  private rank(rank: number, source: Block, from: number, to: number): void {
    const block = this.draft.begin();
    block.addFloat(rank);
    this.draft.endKey();
    block.addBytes(source, from, to);
    this.ranked.add(this.draft.finish());
  }
}
