import { Queue } from '../../collections/queue.js';
import { ignore } from '../../protocol/promises.js';
import { Block } from '../bytes/block.js';
import type { Coroutine } from '../coroutine.js';
import { SpillFile } from './file.js';
import type { SpillPlan } from './plan.js';

/** Holds whole entries, in a block in memory or at an offset in the file. */
export interface SpillPage {
  block: Block | undefined;
  offset: number;
  readonly length: number;
  saving: Promise<void> | undefined;
  /** The block until its write has succeeded, so that its items can be discarded even if the disk fails. */
  unwritten: Block | undefined;
}

export const pageOf = (block: Block): SpillPage => ({
  block,
  offset: -1,
  length: block.length,
  saving: undefined,
  unwritten: undefined,
});

/** Keeps pages in memory while there is room, and on disk after that. */
export class PagePool {
  /** What is left of the memory budget. Key tables and partial results draw on it too. */
  freeBytes: number;
  readonly file: SpillFile;
  /** Blocks are used again, since the garbage collector is slow to notice memory outside the heap. */
  private spare: Block[] = [];
  /** The pages in memory that are not being read, and so may be moved to disk. */
  private readonly movable = new Set<SpillPage>();
  private overflowed = false;
  private readonly unsaved = new Queue<SpillPage>();
  private unsavedBytes = 0;

  constructor(readonly plan: SpillPlan) {
    this.freeBytes = plan.resident;
    this.file = new SpillFile(plan);
  }

  /** Whether the disk has fallen behind. */
  get congested(): boolean {
    return this.unsavedBytes > this.plan.unsaved;
  }

  /** An empty block, of a page's size unless it must hold more. */
  allocate(size: number): Block {
    return size > this.plan.page ? new Block(size) : (this.spare.pop() ?? new Block(this.plan.page));
  }

  recycle(block: Block): void {
    block.length = 0;
    if (block.capacity === this.plan.page) this.spare.push(block);
  }

  /** Makes a page of a block, which the caller must not use again. */
  store(block: Block): SpillPage {
    const page = pageOf(block);
    this.overflowed ||= block.capacity > this.freeBytes;
    if (this.overflowed) {
      this.save(page);
      // Also evicts one older page, which frees memory for merging. So memory does not grow with the input.
      const [oldest] = this.movable;
      if (oldest !== undefined) this.save(oldest);
    } else {
      this.freeBytes -= block.capacity;
      this.movable.add(page);
    }
    return page;
  }

  /** Returns a page's block if it is in memory, and keeps it from being evicted. */
  pin(page: SpillPage): Block | undefined {
    this.movable.delete(page);
    return page.block;
  }

  /** Reads a page from the disk, into a block that the caller recycles. */
  async load(page: SpillPage): Promise<Block> {
    await page.saving;
    const block = this.allocate(page.length);
    block.length = page.length;
    await this.file.read(page.offset, block);
    return block;
  }

  /** Frees a page that has been read, and will not be again. */
  free(page: SpillPage): void {
    const { block } = page;
    if (block === undefined) return this.file.free(page.offset, page.length);
    page.block = undefined;
    // A smaller block comes from `sealCompactly`, and was never counted.
    if (block.capacity >= this.plan.page) this.freeBytes += block.capacity;
    this.recycle(block);
  }

  *awaitWrites(): Coroutine {
    while (this.congested) {
      const { saving, length } = this.unsaved.shift();
      this.unsavedBytes -= Math.max(length, this.plan.page);
      if (saving !== undefined) yield saving;
    }
  }

  close(): Promise<void> | undefined {
    this.spare = [];
    this.movable.clear();
    return this.file.close();
  }

  private save(page: SpillPage): void {
    const block = this.pin(page)!;
    page.block = undefined;
    page.unwritten = block;
    page.offset = this.file.allocate(page.length);
    page.saving = this.file.write(page.offset, block).then(() => {
      page.saving = page.unwritten = undefined;
      this.recycle(block);
    });
    // A failed write is thrown by `awaitWrites` or `load`.
    page.saving.catch(ignore);
    this.unsaved.push(page);
    this.unsavedBytes += Math.max(page.length, this.plan.page);
  }
}
