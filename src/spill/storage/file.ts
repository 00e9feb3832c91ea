import type { FileHandle } from 'node:fs/promises';
import { explainer } from '../../files/location.js';
import { TemporaryFile } from '../../files/temporary.js';
import { ignore } from '../../protocol/promises.js';
import type { Block } from '../bytes/block.js';
import type { SpillPlan } from './plan.js';

/** The one file of a spill, opened when first needed. It has no name, so not even a crash leaves it behind. */
export class SpillFile {
  private handle: Promise<FileHandle> | undefined = undefined;
  private closed = false;
  private size = 0;
  /** The offsets of freed extents, by size. */
  private readonly freeOffsets = new Map<number, number[]>();

  constructor(private readonly plan: SpillPlan) {}

  /** Returns the offset of an extent for `length` bytes. */
  allocate(length: number): number {
    const size = this.sizeFor(length);
    return this.freeOffsets.get(size)?.pop() ?? (this.size += size) - size;
  }

  free(offset: number, length: number): void {
    const size = this.sizeFor(length);
    if (!this.freeOffsets.has(size)) this.freeOffsets.set(size, []);
    this.freeOffsets.get(size)!.push(offset);
  }

  write(offset: number, { bytes, length }: Block): Promise<void> {
    const write = (file: FileHandle, at: number) => file.write(bytes, at, length - at, offset + at);
    return this.transfer(length, async (file, at) => (await write(file, at)).bytesWritten);
  }

  read(offset: number, { bytes, length }: Block): Promise<void> {
    return this.transfer(length, async (file, at) => (await file.read(bytes, at, length - at, offset + at)).bytesRead);
  }

  /** Gives no promise if there is no file, so that a stream that stayed in memory ends at once. */
  close(): Promise<void> | undefined {
    this.closed = true;
    return this.handle?.then((file) => file.close(), ignore);
  }

  /** Rounds up, so that extents can be reused. On most file systems the unwritten part takes no space. */
  private sizeFor(length: number): number {
    let size = this.plan.page;
    while (size < length) size *= 2;
    return size;
  }

  private async transfer(length: number, move: (file: FileHandle, at: number) => Promise<number>): Promise<void> {
    const { name, folder } = this.plan;
    try {
      if (this.closed) throw new Error('the stream has ended');
      const file = await (this.handle ??= TemporaryFile.nameless(folder));
      for (let at = 0, moved; at < length; at += moved) {
        if ((moved = await move(file, at)) === 0) throw new Error('its file has been cut short');
      }
    } catch (cause) {
      const error = explainer(name, `use ${folder} as its tempDir`)(cause);
      error.message += ' Set tempDir to a folder that can be written to and has room for the data.';
      throw error;
    }
  }
}
