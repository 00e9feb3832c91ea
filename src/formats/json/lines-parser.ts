import { Rejected } from '../../operators/rejecting/rejection.js';
import { isPlainObject } from '../../protocol/kind.js';
import type { Bookmark, Format } from '../parser.js';
import type { Reading } from '../reading.js';
import { LineParser } from '../text/line-splitter.js';
import { detached } from '../text/text.js';
import { BigIntegers } from './big-integers.js';
import { JSON_PIECE, NULL_RECORD, type JsonLinesOptions } from './options.js';
import { ValueScanner } from './scanner.js';

const OPEN_OBJECT = 123;
const USE_ARRAY_READER = 'Use readJsonArray or decodeJsonArray.';

/** A first line that may be the whole input, which is held until that is known. */
interface Suspect {
  readonly record: unknown;
  readonly line: number;
  readonly bookmark: Bookmark | undefined;
}

class JsonLines extends LineParser<unknown> {
  readonly pieceSize = JSON_PIECE;
  text = '';
  private first: boolean;
  private suspect: Suspect | undefined = undefined;
  /** The suspect once it has been given, for as long as the lines have been read beyond it. */
  private cleared: Suspect | undefined = undefined;
  private afterSuspect: string | undefined = undefined;
  private readonly scanner = new ValueScanner(this.reading.limit);

  constructor(
    reading: Reading,
    private readonly arrays: boolean,
    private readonly bigIntegers: BigIntegers,
    from: Bookmark | undefined,
  ) {
    super(reading, from);
    this.first = from === undefined;
  }

  override get line(): number {
    return (this.cleared ?? this.lines).line;
  }

  bookmark(): Bookmark | undefined {
    if (this.first || this.suspect !== undefined) return undefined;
    return this.cleared?.bookmark ?? this.lines.bookmark();
  }

  next(): unknown {
    if (this.suspect !== undefined) return this.clear(this.suspect);
    const text = this.afterSuspect ?? this.nextFilledLine();
    if (text === undefined) return undefined;
    this.afterSuspect = this.cleared = undefined;
    const mayBeWholeInput = this.first && !this.arrays && text.trimStart()[0] === '[';
    this.first = false;
    this.text = text;
    const record = this.parse(text, mayBeWholeInput);
    if (!mayBeWholeInput || record instanceof Rejected) return record;
    // A list of plain values that ends in a line break is as good a line as any.
    if (this.lines.lineBreak !== '' && !isTable(record as unknown[])) return record;
    return this.clear((this.suspect = { record, line: this.lines.line, bookmark: this.lines.bookmark() }));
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
      return this.reading.rejected(
        line,
        `the line is not JSON (${(error as Error).message}).${advice}`,
        detached(text),
      );
    }
    if (record === null) return this.reading.rejected(line, NULL_RECORD, text);
    return this.bigIntegers.mend(record, text, this.reading, line);
  }

  private clear(suspect: Suspect): unknown {
    let followed = true;
    try {
      followed = (this.afterSuspect = this.nextFilledLine()) !== undefined;
    } catch {
      // A second line that is too long is a second line. Its fault comes again with the next call.
    }
    if (!followed && !this.lines.ended) return undefined;
    if (!followed && this.lines.whole) throw this.oneArray(suspect.line);
    this.suspect = undefined;
    this.cleared = suspect;
    return suspect.record;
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
