/** Up to this many bytes, a loop is quicker than the engine's own copy. */
const SHORT_COPY = 48;

/** A growable buffer outside the heap. */
export class Block {
  bytes!: Buffer;
  view!: DataView;
  length = 0;
  // Copied out of `bytes`, whose getters are slow.
  private buffer!: ArrayBufferLike;
  private offset = 0;

  constructor(capacity: number) {
    this.allocate(capacity);
  }

  get capacity(): number {
    return this.bytes.length;
  }

  /** Makes room for `count` more bytes, which may replace `bytes` and `view`. */
  reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.resize(Math.max(2 * this.bytes.length, this.length + count + 64));
  }

  /** Empties the block, and lets go of its memory if a huge item has stretched it past `usual` bytes. */
  clear(usual: number): void {
    this.length = 0;
    if (this.bytes.length > usual) this.resize(usual);
  }

  addByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  addInteger(integer: number): void {
    this.reserve(4);
    this.view.setInt32(this.length, integer);
    this.length += 4;
  }

  addFloat(float: number): void {
    this.reserve(8);
    this.view.setFloat64(this.length, float);
    this.length += 8;
  }

  addBytes(source: Block, from: number, to: number): void {
    this.reserve(to - from);
    let at = this.length;
    this.length += to - from;
    if (to - from > SHORT_COPY)
      return this.bytes.set(new Uint8Array(source.buffer, source.offset + from, to - from), at);
    const { view, bytes } = this;
    const { view: sourceView, bytes: sourceBytes } = source;
    for (; from + 4 <= to; from += 4, at += 4) view.setInt32(at, sourceView.getInt32(from, true), true);
    while (from < to) bytes[at++] = sourceBytes[from++];
  }

  private resize(capacity: number): void {
    const old = this.bytes;
    this.allocate(capacity);
    old.copy(this.bytes, 0, 0, this.length);
  }

  private allocate(capacity: number): void {
    this.bytes = Buffer.allocUnsafe(capacity);
    this.buffer = this.bytes.buffer;
    this.offset = this.bytes.byteOffset;
    this.view = new DataView(this.buffer, this.offset, capacity);
  }
}
