import { Queue } from '../../collections/queue.js';
import { ignore } from '../../protocol/promises.js';
import { Block } from '../bytes/block.js';
import type { Work } from '../work.js';
import { SpillFile } from './file.js';
import type { Plan } from './plan.js';

/** Whole entries: either a block in memory, or a place in the file. */
export interface Page {
  block: Block | undefined;
  place: number;
  readonly length: number;
  saving: Promise<void> | undefined;
  /** The block until its write has succeeded, so that its items can be discarded even if the disk fails. */
  unwritten: Block | undefined;
}

export const pageOf = (block: Block): Page => ({
  block,
  place: -1,
  length: block.length,
  saving: undefined,
  unwritten: undefined,
});

/** Keeps pages in memory while there is room, and on disk after that. */
export class Pages {
  /** The bytes that may yet stay in memory. Whatever else an operator keeps there is taken from it too. */
  room: number;
  readonly file: SpillFile;
  /** Blocks are used again, since the garbage collector is slow to notice memory outside the heap. */
  private spare: Block[] = [];
  /** The pages in memory that nobody has begun to read. */
  private readonly movable = new Set<Page>();
  private overflowed = false;
  private readonly unsaved = new Queue<Page>();
  private unsavedBytes = 0;

  constructor(private readonly plan: Plan) {
    this.room = plan.resident;
    this.file = new SpillFile(plan);
  }

  /** Whether the disk has fallen behind. */
  get congested(): boolean {
    return this.unsavedBytes > this.plan.unsaved;
  }

  /** An empty block, of a page's size unless it must hold more. */
  blank(size: number): Block {
    return size > this.plan.page ? new Block(size) : (this.spare.pop() ?? new Block(this.plan.page));
  }

  recycle(block: Block): void {
    block.length = 0;
    if (block.capacity === this.plan.page) this.spare.push(block);
  }

  /** Takes over a block. */
  keep(block: Block): Page {
    const page = pageOf(block);
    this.overflowed ||= block.capacity > this.room;
    if (this.overflowed) {
      this.save(page);
      // Those that did fit follow one by one, which frees their blocks for merging. So more data takes no more memory.
      const [oldest] = this.movable;
      if (oldest !== undefined) this.save(oldest);
    } else {
      this.room -= block.capacity;
      this.movable.add(page);
    }
    return page;
  }

  /** The block of a page that is in memory, where it then stays. */
  pin(page: Page): Block | undefined {
    this.movable.delete(page);
    return page.block;
  }

  /** Reads a page from the disk, into a block that the caller recycles. */
  async load(page: Page): Promise<Block> {
    await page.saving;
    const block = this.blank(page.length);
    block.length = page.length;
    await this.file.read(page.place, block);
    return block;
  }

  /** Frees a page that has been read, and will not be again. */
  free(page: Page): void {
    const { block } = page;
    if (block === undefined) return this.file.vacate(page.place, page.length);
    page.block = undefined;
    // A smaller block is that of a loose tape, and took no room.
    if (block.capacity >= this.plan.page) this.room += block.capacity;
    this.recycle(block);
  }

  *catchUp(): Work {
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

  private save(page: Page): void {
    const block = this.pin(page)!;
    page.block = undefined;
    page.unwritten = block;
    page.place = this.file.allot(page.length);
    page.saving = this.file.write(page.place, block).then(() => {
      page.saving = page.unwritten = undefined;
      this.recycle(block);
    });
    // A failure is met by `catchUp`, or by whoever loads the page.
    page.saving.catch(ignore);
    this.unsaved.push(page);
    this.unsavedBytes += Math.max(page.length, this.plan.page);
  }
}
