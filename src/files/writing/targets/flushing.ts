import type { FileHandle } from 'node:fs/promises';
import { ignore } from '../../../protocol/promises.js';

const FLUSH_BYTES = 16 * 2 ** 20;

/** Writes to a file and flushes it in the background, so that the final sync has little left to do. */
export class FlushingWriter {
  private unflushed = 0;
  private flushing: Promise<void> | undefined = undefined;

  constructor(private readonly file: FileHandle) {}

  async write(bytes: Uint8Array): Promise<void> {
    await this.file.writeFile(bytes);
    if ((this.unflushed += bytes.byteLength) < FLUSH_BYTES || this.flushing !== undefined) return;
    this.unflushed = 0;
    this.flushing = this.file.datasync().then(() => (this.flushing = undefined));
    this.flushing.catch(ignore);
  }

  /** Throws if a flush has failed, which the system tells only once. */
  async check(): Promise<void> {
    await this.flushing;
  }
}
