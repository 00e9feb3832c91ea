const utf8 = new TextEncoder();
const NO_BYTES = new Uint8Array(0);
/** A buffer that a long record has grown beyond this size is not kept. */
const MOST_KEPT = 1024 * 1024;

/** Marks the ASCII characters that `ByteWriter.plain` refuses. */
export function unsafeTable(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 128 }, (_, code) => (pattern.test(String.fromCharCode(code)) ? 1 : 0));
}

/** A text that is written often, in UTF-8 and padded so that it can be copied four bytes at a time. */
export class EncodedText {
  readonly length: number;
  readonly words: Int32Array;

  constructor(text: string) {
    const bytes = utf8.encode(text);
    const padded = new DataView(Uint8Array.from([...bytes, 0, 0, 0]).buffer);
    this.length = bytes.length;
    this.words = Int32Array.from({ length: Math.ceil(bytes.length / 4) }, (_, at) => padded.getInt32(at * 4, true));
  }
}

/** Builds UTF-8. Copying a short text while checking it is twice as fast as joining, searching and encoding it. */
export class ByteWriter {
  /** May be set back, to undo what has been written since. */
  length = 0;
  private bytes = NO_BYTES;
  private view = new DataView(NO_BYTES.buffer);

  byte(code: number): void {
    if (this.length === this.bytes.length) this.grow(1);
    this.bytes[this.length++] = code;
  }

  /** Writes a text only if it is ASCII and has no character that is `unsafe`, and says whether it did. */
  plain(text: string, unsafe: Uint8Array): boolean {
    const { length: start } = this;
    const { length } = text;
    if (start + length > this.bytes.length) this.grow(length);
    const { bytes } = this;
    let refused = 0;
    for (let at = 0; at < length; at++) {
      const code = text.charCodeAt(at);
      refused |= unsafe[code & 127] | (code >> 7);
      bytes[(start + at) | 0] = code;
    }
    if (refused === 0) this.length = start + length;
    return refused === 0;
  }

  encoded({ words, length }: EncodedText): void {
    const { length: start } = this;
    if (start + length + 3 > this.bytes.length) this.grow(length + 3);
    const { view } = this;
    for (let at = 0; at < words.length; at++) view.setInt32((start + at * 4) | 0, words[at], true);
    this.length = start + length;
  }

  text(text: string): void {
    if (this.length + 3 * text.length > this.bytes.length) this.grow(3 * text.length);
    this.length += utf8.encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  /** Gives what has been written with `last` after it, and starts anew. */
  take(last: string): Uint8Array<ArrayBuffer> {
    if (this.length === 0) return utf8.encode(last);
    this.text(last);
    const taken = this.bytes.slice(0, this.length);
    this.length = 0;
    if (this.bytes.length > MOST_KEPT) this.use(NO_BYTES);
    return taken;
  }

  private grow(needed: number): void {
    const larger = new Uint8Array(Math.max(this.length + needed, this.bytes.length * 2, 1024));
    larger.set(this.bytes.subarray(0, this.length));
    this.use(larger);
  }

  private use(bytes: Uint8Array<ArrayBuffer>): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
