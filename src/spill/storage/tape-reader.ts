import { ignore } from '../../protocol/promises.js';
import type { Block } from '../bytes/block.js';
import { Entry } from '../bytes/entry.js';
import type { Work } from '../work.js';
import type { Cursor } from './cursor.js';
import type { Page } from './pages.js';
import type { Spill } from './spill.js';
import type { Tape } from './tape.js';

/** Reads a tape, and frees each page that it leaves behind unless the tape is to be read `again`. */
export class TapeReader implements Cursor {
  readonly entry = new Entry();
  private index = -1;
  private block: Block | undefined = undefined;
  private at = 0;
  private length = 0;
  private ahead: Promise<Block> | undefined = undefined;

  constructor(
    private readonly spill: Spill,
    private readonly tape: Tape,
    private readonly again = false,
  ) {}

  step(): boolean {
    if (this.at === this.length || this.spill.isTired(this.entry.size)) return false;
    this.at = this.entry.moveTo(this.block!, this.at).end;
    return true;
  }

  *wait(): Work<boolean> {
    this.spill.isTired(this.entry.size);
    yield* this.spill.rest();
    if (this.at === this.length) {
      if (this.block !== undefined) this.leave(this.tape.pages[this.index], this.block);
      if (this.index + 1 === this.tape.pages.length) return false;
      yield* this.enter(this.tape.pages[++this.index]);
    }
    this.at = this.entry.moveTo(this.block!, this.at).end;
    return true;
  }

  /** The pages that are left, and the offset in the first of the next entry, or of the current one. */
  unread(withCurrent: boolean): [pages: Page[], from: number] {
    const from = withCurrent ? this.entry.start : this.at;
    return from === this.length
      ? [this.tape.pages.slice(this.index + 1), 0]
      : [this.tape.pages.slice(this.index), from];
  }

  private leave(page: Page, block: Block): void {
    if (page.block === undefined) this.spill.pages.recycle(block);
    if (!this.again) this.spill.pages.free(page);
    this.block = undefined;
    this.entry.clear();
  }

  private *enter(page: Page): Work {
    const { pages, plan } = this.spill;
    this.at = 0;
    this.length = page.length;
    this.block = pages.pin(page);
    if (this.block === undefined) yield (this.ahead ?? pages.load(page)).then((block) => (this.block = block));
    const next = this.tape.pages.at(this.index + 1);
    this.ahead = next && next.block === undefined && next.length <= plan.page ? pages.load(next) : undefined;
    // A failure is met when the page is entered.
    this.ahead?.catch(ignore);
  }
}
