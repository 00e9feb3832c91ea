import { Rejected } from '../../operators/rejecting/rejection.js';
import { isPlainObject } from '../../protocol/kind.js';
import type { Bookmark, Format } from '../parser.js';
import type { ReadContext } from '../reading.js';
import { LineParser } from '../text/line-splitter.js';
import { detached } from '../text/text.js';
import { BigIntegers } from './big-integers.js';
import { JSON_PIECE, NULL_RECORD, type JsonLinesOptions } from './options.js';
import { ValueScanner } from './scanner.js';

const OPEN_OBJECT = 123;
const USE_ARRAY_READER = 'Use readJsonArray or decodeJsonArray.';

/** A first line that may be the whole input, which is held until that is known. */
interface HeldLine {
  readonly record: unknown;
  readonly line: number;
  readonly bookmark: Bookmark | undefined;
}

class JsonLines extends LineParser<unknown> {
  readonly pieceSize = JSON_PIECE;
  text = '';
  private first: boolean;
  private held: HeldLine | undefined = undefined;
  /** The held line after it has been emitted, while the splitter is already past it. */
  private released: HeldLine | undefined = undefined;
  private lineAfterHeld: string | undefined = undefined;
  private readonly scanner = new ValueScanner(this.reading.limit);

  constructor(
    reading: ReadContext,
    private readonly arrays: boolean,
    private readonly bigIntegers: BigIntegers,
    from: Bookmark | undefined,
  ) {
    super(reading, from);
    this.first = from === undefined;
  }

  override get line(): number {
    return (this.released ?? this.lines).line;
  }

  bookmark(): Bookmark | undefined {
    if (this.first || this.held !== undefined) return undefined;
    return this.released?.bookmark ?? this.lines.bookmark();
  }

  next(): unknown {
    if (this.held !== undefined) return this.release(this.held);
    const text = this.lineAfterHeld ?? this.nextFilledLine();
    if (text === undefined) return undefined;
    this.lineAfterHeld = this.released = undefined;
    const mayBeWholeInput = this.first && !this.arrays && text.trimStart()[0] === '[';
    this.first = false;
    this.text = text;
    const record = this.parse(text, mayBeWholeInput);
    if (!mayBeWholeInput || record instanceof Rejected) return record;
    // An array of plain values that ends in a line break is an ordinary record.
    if (this.lines.lineBreak !== '' && !isTable(record as unknown[])) return record;
    return this.release((this.held = { record, line: this.lines.line, bookmark: this.lines.bookmark() }));
  }

  protected override adviceIfTooLong(): string {
    return this.first ? 'If the input is one JSON array, use readJsonArray or decodeJsonArray. ' : '';
  }

  private nextFilledLine(): string | undefined {
    let text = this.lines.next();
    if (text?.charCodeAt(0) === OPEN_OBJECT) return text;
    while (text !== undefined && text.trim() === '') text = this.lines.next();
    // Files that have been joined keep their byte-order marks.
    return text?.[0] === '\uFEFF' ? text.slice(1) : text;
  }

  private parse(text: string, mayBeWholeInput: boolean): unknown {
    const { line } = this.lines;
    const excess = this.scanner.excessOf(text);
    if (excess !== undefined) return this.reading.rejected(line, excess, text);
    let record: unknown;
    try {
      record = JSON.parse(text);
    } catch (error) {
      if (mayBeWholeInput) throw this.oneArray(line);
      const advice = text.trim() === '{' ? ' Each record must be on one line, not indented over several.' : '';
      const reason = `the line is not JSON (${(error as Error).message}).${advice}`;
      return this.reading.rejected(line, reason, detached(text));
    }
    if (record === null) return this.reading.rejected(line, NULL_RECORD, text);
    return this.bigIntegers.restore(record, text, this.reading, line);
  }

  private release(held: HeldLine): unknown {
    let followed = true;
    try {
      followed = (this.lineAfterHeld = this.nextFilledLine()) !== undefined;
    } catch {
      // A line that is too long still shows that there is a second one. The next call throws its error again.
    }
    if (!followed && !this.lines.ended) return undefined;
    if (!followed && this.lines.whole) throw this.oneArray(held.line);
    this.held = undefined;
    this.released = held;
    return held.record;
  }

  private oneArray(line: number): Error {
    const advice = `${USE_ARRAY_READER} If each line is an array, set arrays: true.`;
    return this.reading.fault(line, `this looks like one JSON array, not JSON Lines. ${advice}`);
  }
}

const isTable = (elements: unknown[]): boolean => elements.length > 0 && elements.every(isPlainObject);

export function jsonLinesFormat({ arrays = false, bigIntegers }: JsonLinesOptions): Format<unknown> {
  const integers = new BigIntegers(bigIntegers);
  return (reading, from) => new JsonLines(reading, arrays, integers, from);
}
