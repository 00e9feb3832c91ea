import { Block } from '../bytes/block.js';
import type { StoredEntry } from '../bytes/entry.js';
import { pageOf, type PagePool, type SpillPage } from './page-pool.js';

/** An append-only list of entries, on pages in memory or on disk. Seal it before reading it. */
export class EntryList {
  readonly pages: SpillPage[] = [];
  /** The memory that reading it takes: its largest page, and one that is read ahead. */
  readMemory = 0;
  private open: Block | undefined = undefined;

  constructor(private readonly pool: PagePool) {}

  add(entry: StoredEntry): void {
    if (this.open !== undefined && this.open.length + entry.size > this.open.capacity) this.seal();
    entry.copyTo((this.open ??= this.pool.allocate(entry.size)));
  }

  seal(): this {
    const { open, pool } = this;
    if (open === undefined) return this;
    this.open = undefined;
    this.readMemory = Math.max(this.readMemory, open.capacity + pool.plan.page);
    this.pages.push(pool.store(open));
    return this;
  }

  /** For one of very many lists that may never be read: a short one gets a block of its own size, outside the pool. */
  sealCompactly(): this {
    const { open, pool } = this;
    if (open === undefined || this.pages.length > 0 || open.length >= pool.plan.page) return this.seal();
    const block = new Block(open.length);
    block.addBytes(open, 0, open.length);
    pool.recycle(open);
    this.open = undefined;
    this.pages.push(pageOf(block));
    return this;
  }
}
