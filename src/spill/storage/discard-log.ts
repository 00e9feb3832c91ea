import type { Outlet } from '../../kit/outlet.js';
import type { StoredEntry } from '../bytes/entry.js';
import { EntryList } from './entry-list.js';
import type { PagePool } from './page-pool.js';
import { scan } from './scan.js';

/** The id that `DiscardLog.add` has put at the end of an entry's value. */
export const idOf = ({ block, end }: StoredEntry): number => block.view.getFloat64(end - 8);

/**
 * Tells `doOnDiscard` of the stored items that were never passed on. It keeps its own copy of each entry, and one bit
 * for whether that was passed on, since a sort that a cancel or an error has cut short cannot say what it still has.
 */
export class DiscardLog {
  /** Gone once the items have been reported. */
  private entries: EntryList | undefined;
  private passed = new Uint8Array(64);
  private count = 0;
  private passedCount = 0;

  constructor(
    private readonly out: Outlet<unknown>,
    private readonly pool: PagePool,
    private readonly decode: (entry: StoredEntry) => unknown,
  ) {
    this.entries = new EntryList(pool);
  }

  /** Logs an entry that the codec has just made, and appends an id to its value. */
  add(entry: StoredEntry): void {
    entry.appendFloat(this.count);
    // A key function may have cancelled the stream.
    if (this.entries === undefined) return this.out.discard(this.decode(entry));
    this.entries.add(entry);
    if (++this.count <= 8 * this.passed.length) return;
    const old = this.passed;
    (this.passed = new Uint8Array(2 * old.length)).set(old);
  }

  /** Must come before the item is pushed, since a push may end the stream. */
  markPassed(id: number): void {
    if (this.isPassed(id)) return;
    this.passed[Math.floor(id / 8)] |= 1 << (id % 8);
    this.passedCount++;
  }

  /** Discards the items that have not been passed on, in the order in which they came. Only the first call does. */
  report(): Promise<void> | undefined {
    const { entries, pool } = this;
    this.entries = undefined;
    if (entries === undefined || this.passedCount === this.count) return undefined;
    return scan(pool, entries.sealCompactly().pages, 0, (entry) => {
      if (!this.isPassed(idOf(entry))) this.out.discard(this.decode(entry));
    });
  }

  private isPassed(id: number): boolean {
    return (this.passed[Math.floor(id / 8)] & (1 << (id % 8))) !== 0;
  }
}
