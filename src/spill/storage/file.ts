import type { FileHandle } from 'node:fs/promises';
import { explainer } from '../../files/location.js';
import { TemporaryFile } from '../../files/temporary.js';
import { ignore } from '../../protocol/promises.js';
import type { Block } from '../bytes/block.js';
import type { Plan } from './plan.js';

/** One file for all that an operator spills, made when first needed. It has no name, so nothing can leave it behind. */
export class SpillFile {
  private handle: Promise<FileHandle> | undefined = undefined;
  private closed = false;
  private size = 0;
  /** The places that may be used again, by their size. */
  private readonly vacant = new Map<number, number[]>();

  constructor(private readonly plan: Plan) {}

  /** A place for `length` bytes. */
  allot(length: number): number {
    const size = this.sizeFor(length);
    return this.vacant.get(size)?.pop() ?? (this.size += size) - size;
  }

  vacate(place: number, length: number): void {
    const size = this.sizeFor(length);
    if (!this.vacant.has(size)) this.vacant.set(size, []);
    this.vacant.get(size)!.push(place);
  }

  write(place: number, { bytes, length }: Block): Promise<void> {
    return this.transfer(
      length,
      async (file, at) => (await file.write(bytes, at, length - at, place + at)).bytesWritten,
    );
  }

  read(place: number, { bytes, length }: Block): Promise<void> {
    return this.transfer(length, async (file, at) => (await file.read(bytes, at, length - at, place + at)).bytesRead);
  }

  /** Gives no promise if there is no file, so that a stream that stayed in memory ends at once. */
  close(): Promise<void> | undefined {
    this.closed = true;
    return this.handle?.then((file) => file.close(), ignore);
  }

  /** Few sizes, so that places are used again. The part that is never written takes no room on most file systems. */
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
