import { ignore } from '../../protocol/promises.js';
import type { Block } from '../bytes/block.js';
import { StoredEntry } from '../bytes/entry.js';
import type { Coroutine } from '../coroutine.js';
import type { EntryList } from './entry-list.js';
import type { SpillPage } from './page-pool.js';
import type { Spill } from './spill.js';

/** Loop with `while (cursor.step() || (yield* cursor.wait()))`, which makes a generator only when it has to wait. */
export interface EntryCursor {
  /** The current entry, until the next step. */
  readonly entry: StoredEntry;
  /** Goes to the next entry if that can be done at once, and says whether it did. */
  step(): boolean;
  /** Goes to the next entry when `step` could not, and says whether there is one. */
  wait(): Coroutine<boolean>;
}

/** Reads a list, and frees each page that it has read unless the list is to be read `again`. */
export class EntryListReader implements EntryCursor {
  readonly entry = new StoredEntry();
  private index = -1;
  private block: Block | undefined = undefined;
  private at = 0;
  private length = 0;
  private ahead: Promise<Block> | undefined = undefined;

  constructor(
    private readonly spill: Spill,
    private readonly list: EntryList,
    private readonly again = false,
  ) {}

  step(): boolean {
    if (this.at === this.length || this.spill.shouldPause(this.entry.size)) return false;
    this.at = this.entry.moveTo(this.block!, this.at).end;
    return true;
  }

  *wait(): Coroutine<boolean> {
    this.spill.shouldPause(this.entry.size);
    yield* this.spill.pause();
    if (this.at === this.length) {
      if (this.block !== undefined) this.leave(this.list.pages[this.index], this.block);
      if (this.index + 1 === this.list.pages.length) return false;
      yield* this.enter(this.list.pages[++this.index]);
    }
    this.at = this.entry.moveTo(this.block!, this.at).end;
    return true;
  }

  /** The pages that are left, and the offset in the first of the next entry, or of the current one. */
  unread(withCurrent: boolean): [pages: SpillPage[], from: number] {
    const from = withCurrent ? this.entry.start : this.at;
    return from === this.length
      ? [this.list.pages.slice(this.index + 1), 0]
      : [this.list.pages.slice(this.index), from];
  }

  private leave(page: SpillPage, block: Block): void {
    if (page.block === undefined) this.spill.pages.recycle(block);
    if (!this.again) this.spill.pages.free(page);
    this.block = undefined;
    this.entry.clear();
  }

  private *enter(page: SpillPage): Coroutine {
    const { pages, plan } = this.spill;
    this.at = 0;
    this.length = page.length;
    this.block = pages.pin(page);
    if (this.block === undefined) yield (this.ahead ?? pages.load(page)).then((block) => (this.block = block));
    const next = this.list.pages.at(this.index + 1);
    this.ahead = next && next.block === undefined && next.length <= plan.page ? pages.load(next) : undefined;
    // A failed read is thrown when its page is entered.
    this.ahead?.catch(ignore);
  }
}
