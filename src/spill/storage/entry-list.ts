import { Block } from '../bytes/block.js';
import type { StoredEntry } from '../bytes/entry.js';
import { pageOf, type SpillPage } from './page-pool.js';
import type { Spill } from './spill.js';

/** An append-only list of entries, on pages in memory or on disk. Seal it before reading it. */
export class EntryList {
  readonly pages: SpillPage[] = [];
  /** The memory that reading it takes: its largest page, and one that is read ahead. */
  readMemory = 0;
  private open: Block | undefined = undefined;

  constructor(private readonly spill: Spill) {}

  add(entry: StoredEntry): void {
    if (this.open !== undefined && this.open.length + entry.size > this.open.capacity) this.seal();
    entry.copyTo((this.open ??= this.spill.pages.allocate(entry.size)));
  }

  seal(): this {
    const { open, spill } = this;
    if (open === undefined) return this;
    this.open = undefined;
    this.readMemory = Math.max(this.readMemory, open.capacity + spill.plan.page);
    this.pages.push(spill.pages.store(open));
    return this;
  }

  /** For one of very many lists that may never be read: a short one gets a block of its own size, outside the pool. */
  sealCompactly(): this {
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
