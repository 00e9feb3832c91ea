import { JSONParser } from '@streamparser/json';
import { Queue } from '../../kit/queue.js';
import type { Rejected } from '../../operators/rejecting/rejection.js';
import * as check from '../../protocol/checks.js';
import { decoder, type Decoder, type PairDecoder, type Records } from '../decode.js';
import type { Parser } from '../parser.js';
import { NULL_RECORD } from './lines.js';
import { Reading, TYPED_OPTIONS, type RecordOptions, type Typed } from '../reading.js';

const USE_LINES_READER = 'For one value on each line, use readJsonLines or decodeJsonLines.';

/** The library is given one line at a time, since it counts none, and its errors wait behind its elements. */
export class JsonArray<T> implements Parser<T> {
  line = 1;
  lastLine = 1;
  private readonly parser = createParser();
  private readonly elements = new Queue<{ value: unknown; line: number }>();
  private readonly lineBreaks = /\r\n?|\n/g;
  private text = '';
  private position = 0;
  private afterCr = false;
  private opened = false;
  /** Characters since the last element, and the line on which they began. */
  private pending = 0;
  private pendingLine = 1;
  private fault: Error | undefined = undefined;

  constructor(private readonly reading: Reading) {
    this.parser.onValue = ({ value }) => {
      this.elements.push({ value, line: this.lastLine });
      this.pending = 0;
    };
  }

  write(text: string): void {
    this.text = text;
    this.position = 0;
  }

  end(whole: boolean): void {
    if (!whole || this.parser.isEnded) return;
    this.fail(this.opened ? 'the input ends before the array is closed.' : 'the input is empty, not a JSON array.');
  }

  next(): T | Rejected | undefined {
    for (;;) {
      if (this.elements.size > 0) {
        const { value, line } = this.elements.shift();
        this.line = line;
        return value === null ? this.reading.rejected(line, NULL_RECORD, 'null') : (value as T);
      } else if (this.fault !== undefined) throw this.fault;
      else if (!this.parseLine()) return undefined;
    }
  }

  private parseLine(): boolean {
    const { text, position, lineBreaks } = this;
    lineBreaks.lastIndex = position;
    const endsLine = lineBreaks.test(text);
    const end = endsLine ? lineBreaks.lastIndex : text.length;
    if (end === position) return false;
    const piece = text.slice(position, end);
    this.position = end;
    this.parse(piece);
    if (endsLine && !(this.afterCr && piece === '\n')) this.lastLine++;
    this.afterCr = piece.endsWith('\r');
    return true;
  }

  private parse(piece: string): void {
    const first = piece.trimStart()[0];
    if (!this.opened && first !== undefined) {
      if (first !== '[')
        return this.fail(`the input does not start with "[", so it is no JSON array. ${USE_LINES_READER}`);
      this.opened = true;
    }
    // In steps that cannot pass the limit unseen.
    for (let at = 0; at < piece.length && this.fault === undefined;) {
      if (this.pending === 0) this.pendingLine = this.lastLine;
      const step = piece.slice(at, at + this.reading.limit - this.pending + 1);
      at += step.length;
      this.pending += step.length;
      try {
        this.parser.write(step);
      } catch (error) {
        if (/state ENDED/.test(String(error))) this.fail(`more follows the end of the array. ${USE_LINES_READER}`);
        else
          this.fail(
            `this is not JSON (${(error as Error).message.replace(/ (at (chunk )?position|in state).*/s, '')}).`,
          );
      }
      if (this.pending > this.reading.limit) this.fault ??= this.reading.tooLong(this.pendingLine);
    }
  }

  private fail(reason: string): void {
    this.fault ??= this.reading.fault(this.lastLine, reason);
  }
}

function createParser(): JSONParser {
  const parser = new JSONParser({ paths: ['$.*'], keepStack: false });
  // Its own decoder drops U+FEFF from strings, and it has no option for that. A test guards this reach inside.
  const { tokenizer } = parser as unknown as { tokenizer: { bufferedString: { decoder: TextDecoder } } };
  tokenizer.bufferedString.decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return parser;
}

/**
 * Turns chunks of bytes or text that hold one JSON array into its elements.
 * @example Flowable.just('[1, {"a"', ': 2}]').compose(decodeJsonArray()); // → 1, { a: 2 }
 * @remarks Requests a chunk when the last is used up and an element is wanted, and holds that chunk.
 */
export function decodeJsonArray<T = unknown>(options: RecordOptions & Typed<T> & { positions: true }): PairDecoder<T>;
export function decodeJsonArray<T = unknown>(options: RecordOptions & Typed<T> & { positions?: false }): Decoder<T>;
export function decodeJsonArray<T = unknown>(options?: RecordOptions): Decoder<T>;
export function decodeJsonArray(options?: RecordOptions & Typed<unknown>): (chunks: never) => Records {
  const checked = check.options('decodeJsonArray', options, TYPED_OPTIONS);
  return decoder(new Reading('decodeJsonArray', checked), (reading) => new JsonArray(reading));
}
