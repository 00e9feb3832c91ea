import { describe } from '../protocol/errors.js';
import type { FormatError } from './format-error.js';
import type { Bookmark, Parser } from './parser.js';
import type { ReadContext } from './reading.js';
import { CharsetDecoder } from './text/charset.js';
import { SyncPoints, type TextPlace } from './text/sync-points.js';

/** A piece of input, cut anywhere. */
export type Chunk = Uint8Array | string;

export const isBytes = (chunk: Uint8Array): boolean => ArrayBuffer.isView(chunk) && chunk.BYTES_PER_ELEMENT === 1;

/** A boundary between records, as plain data: where in the bytes it is, and what the parser knew there. */
export type RecordPlace = TextPlace & Omit<Bookmark, 'offset'>;

/** Chunks are decoded in small pieces: text that outlives collections makes the engine enlarge its young heap. */
const PIECE_SIZE = 4 * 1024;
const LONGEST_SEARCH = 512;
const LF = 10;
const NO_BYTES = new Uint8Array(0);

/** Ends a piece at a line break if one is near. That spares the parser a join, and makes a sync point. */
function endOfLine(chunk: Uint8Array, start: number, end: number): number {
  if (end >= chunk.length) return end;
  for (let at = end; at > start && at > end - LONGEST_SEARCH; at--) if (chunk[at - 1] === LF) return at;
  return end;
}

/** Decodes chunks, and writes the text to a parser in pieces. With `from`, the chunks start at that place's byte. */
export class ChunkDecoder {
  private readonly charset: CharsetDecoder;
  private readonly syncPoints: SyncPoints;
  private chunk: Chunk = '';
  private position = 0;
  private flushed = false;
  /** Whether the charset holds bytes back until it has detected their encoding. */
  private interrupted = false;
  /** How much text the parser is not given: that up to `from`, and then a byte-order mark or the LF of a CRLF. */
  private dropped = 0;
  private toDrop: number;
  private optional: string | undefined = '\uFEFF';

  constructor(
    private readonly reading: ReadContext,
    private readonly parser: Parser<unknown>,
    from?: RecordPlace,
  ) {
    this.charset = new CharsetDecoder(reading.options.encoding, reading.options.guess);
    if (from?.encoding !== undefined) this.charset.resume(from.encoding);
    this.syncPoints = new SyncPoints(from);
    this.toDrop = from?.skip ?? 0;
  }

  /** Whether it has met bytes that are not valid text, after which it writes no more. */
  get failed(): boolean {
    return this.charset.problem !== undefined;
  }

  /** What to wait for before the next `writeNext`. */
  get pending(): Promise<void> | undefined {
    return this.charset.pending;
  }

  fault(): FormatError {
    return this.reading.fault(this.parser.lastLine, this.charset.problem!, undefined, this.charset.suggestion);
  }

  /** Just after the record that the parser has given last. */
  place(): RecordPlace | undefined {
    const bookmark = this.parser.bookmark?.();
    if (bookmark === undefined) return undefined;
    const { offset, ...known } = bookmark;
    return { ...this.syncPoints.placeOf(this.dropped + offset), ...known };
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
  writeNext(): boolean {
    const { chunk, position } = this;
    const end = position + (this.parser.pieceSize ?? PIECE_SIZE);
    if (this.interrupted) this.decode(NO_BYTES);
    else if (position >= chunk.length || this.failed) return false;
    else if (typeof chunk === 'string') this.write(chunk.slice(position, (this.position = end)));
    else this.decode(chunk.subarray(position, (this.position = endOfLine(chunk, position, end))));
    return true;
  }

  /** Writes the text of any bytes that the charset still holds back. */
  flush(): void {
    this.flushed = true;
    if (!this.failed) this.decode(NO_BYTES);
  }

  private decode(bytes: Uint8Array): void {
    const { charset, syncPoints } = this;
    const text = charset.decode(bytes, this.flushed);
    this.interrupted = charset.pending !== undefined;
    this.reading.encoding = charset.encoding;
    syncPoints.forgetBefore(this.dropped + (this.parser.bookmark?.()?.offset ?? 0));
    syncPoints.record(bytes, text, charset.holding ? undefined : charset.encoding);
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
