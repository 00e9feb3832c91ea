import { Block } from '../bytes/block.js';
import type { Entry } from '../bytes/entry.js';
import { pageOf, type Page } from './pages.js';
import type { Spill } from './spill.js';

/** Entries in the order in which they were added, on as many pages as they take. It is read once it is sealed. */
export class Tape {
  readonly pages: Page[] = [];
  /** The memory that reading it takes: its largest page, and one that is read ahead. */
  weight = 0;
  private open: Block | undefined = undefined;

  constructor(private readonly spill: Spill) {}

  add(entry: Entry): void {
    if (this.open !== undefined && this.open.length + entry.size > this.open.capacity) this.seal();
    entry.copyTo((this.open ??= this.spill.pages.blank(entry.size)));
  }

  seal(): this {
    const { open, spill } = this;
    if (open === undefined) return this;
    this.open = undefined;
    this.weight = Math.max(this.weight, open.capacity + spill.plan.page);
    this.pages.push(spill.pages.keep(open));
    return this;
  }

  /**
   * Seals a tape that may never be read, or be one of very many. If it is shorter than a page, it gets a block of just
   * its size, which is left to the garbage collector.
   */
  sealLoosely(): this {
    const { open, spill } = this;
    if (open === undefined || this.pages.length > 0 || open.length >= spill.plan.page) return this.seal();
    const block = new Block(open.length);
    block.addBytes(open, 0, open.length);
    spill.pages.recycle(open);
    this.open = undefined;
    this.pages.push(pageOf(block));
    return this;
  }
}
