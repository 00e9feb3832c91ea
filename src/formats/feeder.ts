import { describe } from '../protocol/errors.js';
import type { FormatError } from './format-error.js';
import type { Bookmark, Parser } from './parser.js';
import type { Reading } from './reading.js';
import { Charset } from './text/charset.js';
import { Landmarks, type TextPlace } from './text/landmarks.js';

/** A piece of input, cut anywhere. */
export type Chunk = Uint8Array | string;

export const isBytes = (chunk: Uint8Array): boolean => ArrayBuffer.isView(chunk) && chunk.BYTES_PER_ELEMENT === 1;

/** A boundary between records, as plain data: where in the bytes it is, and what the parser knew there. */
export type RecordPlace = TextPlace & Omit<Bookmark, 'offset'>;

/** Chunks are decoded in small pieces: text that outlives collections makes the engine enlarge its young heap. */
const PIECE = 4 * 1024;
const LONGEST_SEARCH = 512;
const LF = 10;
const NO_BYTES = new Uint8Array(0);

/** A piece that ends with a line spares the parser a join, and leaves a landmark. */
function endOfLine(chunk: Uint8Array, start: number, end: number): number {
  if (end >= chunk.length) return end;
  for (let at = end; at > start && at > end - LONGEST_SEARCH; at--) if (chunk[at - 1] === LF) return at;
  return end;
}

/** Feeds a parser from chunks of bytes or text. With `from`, the chunks start at that place's byte. */
export class Feeder {
  private readonly charset: Charset;
  private readonly landmarks: Landmarks;
  private chunk: Chunk = '';
  private position = 0;
  private flushed = false;
  /** Whether the charset has paused over bytes that it has been given. */
  private interrupted = false;
  /** How much text the parser is not given: that up to `from`, and then a byte-order mark or the LF of a CRLF. */
  private dropped = 0;
  private toDrop: number;
  private optional: string | undefined = '\uFEFF';

  constructor(
    private readonly reading: Reading,
    private readonly parser: Parser<unknown>,
    from?: RecordPlace,
  ) {
    this.charset = new Charset(reading.options.encoding, reading.options.guess);
    if (from?.encoding !== undefined) this.charset.resume(from.encoding);
    this.landmarks = new Landmarks(from);
    this.toDrop = from?.skip ?? 0;
  }

  /** Whether it has met bytes that are not text, and feeds no more. */
  get stuck(): boolean {
    return this.charset.problem !== undefined;
  }

  /** What to wait for before feeding more. */
  get pending(): Promise<void> | undefined {
    return this.charset.pending;
  }

  /** Why it is `stuck`. */
  fault(): FormatError {
    return this.reading.fault(this.parser.lastLine, this.charset.problem!, undefined, this.charset.suggestion);
  }

  /** Just after the record that the parser has given last. */
  place(): RecordPlace | undefined {
    const bookmark = this.parser.bookmark?.();
    if (bookmark === undefined) return undefined;
    const { offset, ...known } = bookmark;
    return { ...this.landmarks.placeOf(this.dropped + offset), ...known };
  }

  accept(chunk: Chunk): void {
    if (typeof chunk !== 'string' && !isBytes(chunk)) {
      throw new TypeError(
        `${this.reading.operator}: a chunk must be a Uint8Array or a string, but is ${describe(chunk)}.`,
      );
    }
    this.chunk = chunk;
    this.position = 0;
  }

  /** Writes the next piece, and says whether there was one. */
  feed(): boolean {
    const { chunk, position } = this;
    const end = position + (this.parser.pieceSize ?? PIECE);
    if (this.interrupted) this.decode(NO_BYTES);
    else if (position >= chunk.length || this.stuck) return false;
    else if (typeof chunk === 'string') this.write(chunk.slice(position, (this.position = end)));
    else this.decode(chunk.subarray(position, (this.position = endOfLine(chunk, position, end))));
    return true;
  }

  /** Writes what the last bytes were held back for. */
  flush(): void {
    this.flushed = true;
    if (!this.stuck) this.decode(NO_BYTES);
  }

  private decode(bytes: Uint8Array): void {
    const { charset, landmarks } = this;
    const text = charset.decode(bytes, this.flushed);
    this.interrupted = charset.pending !== undefined;
    this.reading.encoding = charset.encoding;
    landmarks.forgetBefore(this.dropped + (this.parser.bookmark?.()?.offset ?? 0));
    landmarks.pass(bytes, text, charset.holding ? undefined : charset.encoding);
    this.write(text);
  }

  private write(text: string): void {
    if (this.optional !== undefined) text = this.dropStart(text);
    if (text !== '') this.parser.write(text);
  }

  private dropStart(text: string): string {
    let count = Math.min(this.toDrop, text.length);
    this.toDrop -= count;
    if (count > 0) this.optional = text[count - 1] === '\r' ? '\n' : '';
    if (count < text.length) {
      if (text[count] === this.optional) count++;
      this.optional = undefined;
    }
    this.dropped += count;
    return text.slice(count);
  }
}
