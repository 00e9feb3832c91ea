import { describe } from '../protocol/errors.js';
import type { Parser } from './parser.js';
import type { Reading } from './reading.js';
import { Charset } from './text/charset.js';

/** A piece of input, cut anywhere. */
export type Chunk = Uint8Array | string;

/** Chunks are decoded in small pieces: text that outlives collections makes the engine enlarge its young heap. */
const PIECE = 4 * 1024;

/** Feeds a parser from chunks of bytes or text. */
export class Feeder {
  private readonly charset: Charset;
  private chunk: Chunk = '';
  private position = 0;
  private atStart = true;

  constructor(
    private readonly reading: Reading,
    private readonly parser: Parser<unknown>,
  ) {
    this.charset = new Charset(reading.options.encoding);
  }

  get problem(): string | undefined {
    return this.charset.problem;
  }

  accept(chunk: Chunk): void {
    if (typeof chunk !== 'string' && !(ArrayBuffer.isView(chunk) && chunk.BYTES_PER_ELEMENT === 1)) {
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
    if (position >= chunk.length || this.problem !== undefined) return false;
    const end = (this.position += this.parser.pieceSize ?? PIECE);
    this.write(
      typeof chunk === 'string' ? chunk.slice(position, end) : this.charset.decode(chunk.subarray(position, end)),
    );
    return true;
  }

  /** Writes what the last bytes were held back for. */
  flush(): void {
    if (this.problem === undefined) this.write(this.charset.decode(new Uint8Array(0), true));
  }

  private write(text: string): void {
    if (text === '') return;
    this.parser.write(this.atStart && text[0] === '\uFEFF' ? text.slice(1) : text);
    this.atStart = false;
  }
}
