import type { Bytes } from '../../formats/encode.js';

export type Chunks = AsyncIterable<Bytes>;

const NO_BYTES = new Uint8Array(0);

/** Reads chunks by the byte. It takes one only when the last is used up, so the source may reuse its buffers. */
export class ChunkReader implements Chunks {
  private readonly chunks: AsyncIterator<Bytes>;
  private buffered: Bytes = NO_BYTES;

  constructor(chunks: Chunks) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  /** The next bytes, without using them up: more of them for as long as `needsMore`, or until the end. */
  async peek(needsMore: (head: Bytes) => boolean): Promise<Bytes> {
    while (needsMore(this.buffered)) {
      this.buffered = this.buffered.length === 0 ? NO_BYTES : Buffer.from(this.buffered);
      const { done, value } = await this.chunks.next();
      if (done) break;
      this.buffered = this.buffered.length === 0 ? value : Buffer.concat([this.buffered, value]);
    }
    return this.buffered;
  }

  /** From one to `most` bytes, or none at the end. They last until the next call. */
  async read(most = Infinity): Promise<Bytes> {
    if (this.buffered.length === 0) await this.peek((head) => head.length === 0);
    const taken = this.buffered.subarray(0, most);
    this.buffered = this.buffered.subarray(taken.length);
    return taken;
  }

  /** Fills `target`, and gives the number of bytes, which is less than its length only at the end. */
  async fill(target: Uint8Array): Promise<number> {
    let filled = 0;
    for (let piece; filled < target.length && (piece = await this.read(target.length - filled)).length > 0;) {
      target.set(piece, filled);
      filled += piece.length;
    }
    return filled;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Bytes> {
    for (let chunk; (chunk = await this.read()).length > 0;) yield chunk;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
