import { COMPLETED } from '../kit/ending.js';
import { operator } from '../kit/operator.js';
import type { Source } from '../kit/source.js';
import { describe } from '../protocol/errors.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { Flowable } from '../streams/index.js';
import { Charset } from './text/charset.js';
import type { Reading } from './reading.js';

/** A piece of input, cut anywhere. */
export type Chunk = Uint8Array | string;

/** An operator for `compose` that turns chunks into records. */
export type Decoder<T> = (chunks: FlowableInput<Chunk>) => Flowable<T>;

/** Finds records in text, one for each call, so that nothing is judged before it is wanted. */
export interface Parser<T> {
  /** The line that the text written so far ends on. */
  readonly lastLine: number;
  /** Takes more text. Called only when `next` has given `undefined`. */
  write(text: string): void;
  /** No more text will come. Unless the input is `whole`, an unfinished record is left out. */
  end(whole: boolean): void;
  /** The next record, or `undefined` if the text so far holds no more. */
  next(): T | undefined;
}

/** Chunks are decoded in small pieces: text that outlives collections makes the engine enlarge its young heap. */
const PIECE = 4 * 1024;

/** Feeds a parser from chunks of bytes or text. */
class Feeder {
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
    const end = (this.position += PIECE);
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

/** Makes a parser for one input. */
export type Format<T> = (reading: Reading) => Parser<T>;

export function decode<T>(chunks: Source<Chunk>, reading: Reading, format: Format<T>): Source<T> {
  return operator<Chunk, T>(reading.operator, chunks, (out, upstream) => {
    const parser = format(reading);
    const feeder = new Feeder(reading, parser);
    let stage: 'reading' | 'flushed' | 'ended' = 'reading';
    let untouched = true;

    /** Gives the parser more to work on, and says whether there was anything. */
    function advance(): boolean {
      if (feeder.feed()) return true;
      if (upstream.ending === undefined && feeder.problem === undefined) {
        upstream.requestUpTo(1);
        return false;
      }
      if (stage === 'reading') {
        feeder.flush();
        stage = 'flushed';
      } else if (stage === 'flushed') {
        parser.end(upstream.ending === COMPLETED && feeder.problem === undefined);
        stage = 'ended';
      } else finish();
      return true;
    }

    function finish(): void {
      // Input that was cut short may well end in half a character, and the cut is the cause.
      if (!upstream.ending?.failed && feeder.problem !== undefined)
        throw reading.fault(parser.lastLine, feeder.problem);
      out.end(upstream.takeEnding());
    }

    return {
      pull() {
        while (out.ready) {
          const record = parser.next();
          if (record !== undefined) out.push(record);
          else if (!advance()) return;
        }
      },
      next(chunk) {
        feeder.accept(chunk);
        untouched = false;
        out.drain();
      },
      ended: () => (untouched && upstream.ending!.failed ? finish() : out.drain()),
    };
  });
}

export function decoder<T>(reading: Reading, format: Format<T>): Decoder<T> {
  return (chunks) => new Flowable(decode(toSource(reading.operator, chunks), reading, format));
}
