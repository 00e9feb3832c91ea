import { Rejected } from '../../operators/rejecting/rejection.js';
import * as check from '../../protocol/checks.js';
import { decoder, type Decoder, type PairDecoder, type Records } from '../decode.js';
import { encoder, NEWLINE_OPTIONS, type Encoder, type NewlineOptions, type Printer } from '../encode.js';
import type { Format } from '../parser.js';
import { LineParser } from '../text/line-splitter.js';
import { Reading, TYPED_OPTIONS, type RecordOptions, type Typed } from '../reading.js';
import { toJson } from './to-json.js';

export interface JsonLinesOptions extends RecordOptions {
  /** Says that lines are arrays, so that an input of one such line is not taken for a JSON array. Default: false. */
  arrays?: boolean;
}

export const JSON_LINES_OPTIONS = { ...TYPED_OPTIONS, arrays: check.flag };

export const NULL_RECORD = 'the record is null, which cannot be an item.';
const USE_ARRAY_READER = 'Use readJsonArray or decodeJsonArray.';

class JsonLines<T> extends LineParser<T> {
  private first = true;
  /** A first line that may be the whole input, held until that is known. */
  private suspect: { record: T; line: number } | undefined = undefined;
  private afterSuspect: string | undefined = undefined;

  constructor(
    reading: Reading,
    private readonly arrays: boolean,
  ) {
    super(reading);
  }

  next(): T | Rejected | undefined {
    for (;;) {
      if (this.suspect !== undefined) return this.clearSuspect(this.suspect.record, this.suspect.line);
      const text = this.afterSuspect ?? this.nextFilledLine();
      if (text === undefined) return undefined;
      this.afterSuspect = undefined;
      const mayBeWholeInput = this.first && !this.arrays && text.trimStart()[0] === '[';
      this.first = false;
      const record = this.parse(text, mayBeWholeInput);
      if (record instanceof Rejected) return record;
      // A list of plain values that ends in a line break is as good a line as any.
      if (!mayBeWholeInput || (this.lines.lineBreak !== '' && !isTable(record as unknown[]))) return record;
      this.suspect = { record, line: this.lines.line };
    }
  }

  protected override adviceIfTooLong(): string {
    return this.first ? 'If the input is one JSON array, use readJsonArray or decodeJsonArray. ' : '';
  }

  private nextFilledLine(): string | undefined {
    let text = this.lines.next();
    while (text !== undefined && text.trim() === '') text = this.lines.next();
    // Files that have been joined keep their byte-order marks.
    return text?.[0] === '\uFEFF' ? text.slice(1) : text;
  }

  private parse(text: string, mayBeWholeInput: boolean): T | Rejected {
    const { line } = this.lines;
    let reason = NULL_RECORD;
    try {
      const record = JSON.parse(text) as T | null;
      if (record !== null) return record;
    } catch (error) {
      if (mayBeWholeInput) throw this.oneArray(line);
      const advice = text.trim() === '{' ? ' Each record must be on one line, not indented over several.' : '';
      reason = `the line is not JSON (${(error as Error).message}).${advice}`;
    }
    return this.reading.rejected(line, reason, text);
  }

  private clearSuspect(record: T, line: number): T | undefined {
    try {
      this.afterSuspect = this.nextFilledLine();
    } catch {
      // A second line that is too long is a second line. Its fault comes again with the next call.
      this.suspect = undefined;
      return record;
    }
    if (this.afterSuspect === undefined && !this.lines.ended) return undefined;
    if (this.afterSuspect === undefined && this.lines.whole) throw this.oneArray(line);
    this.suspect = undefined;
    return record;
  }

  private oneArray(line: number): Error {
    const advice = `${USE_ARRAY_READER} If each line is an array, set arrays: true.`;
    return this.reading.fault(line, `this looks like one JSON array, not JSON Lines. ${advice}`);
  }
}

const isTable = (elements: unknown[]): boolean => elements.length > 0 && elements.every(check.isPlainObject);

export function jsonLinesFormat<T>({ arrays = false }: JsonLinesOptions): Format<T> {
  return (reading) => new JsonLines<T>(reading, arrays);
}

export function jsonPrinter(name: string, { newline = '\n' }: NewlineOptions): Printer<unknown> {
  return { print: (record, number) => toJson(name, record, number) + newline };
}

/**
 * Turns chunks of bytes or text into the JSON values on their lines. Blank lines are passed over.
 * @example Flowable.just('{"a":1}\n{"a"', ':2}').compose(decodeJsonLines()); // → { a: 1 }, { a: 2 }
 * @remarks Requests a chunk when the last is used up and a record is wanted, and holds that chunk.
 */
export function decodeJsonLines<T = unknown>(
  options: JsonLinesOptions & Typed<T> & { positions: true },
): PairDecoder<T>;
export function decodeJsonLines<T = unknown>(options: JsonLinesOptions & Typed<T> & { positions?: false }): Decoder<T>;
export function decodeJsonLines<T = unknown>(options?: JsonLinesOptions): Decoder<T>;
export function decodeJsonLines(options?: JsonLinesOptions & Typed<unknown>): (chunks: never) => Records {
  const checked = check.options('decodeJsonLines', options, JSON_LINES_OPTIONS);
  return decoder(new Reading('decodeJsonLines', checked), jsonLinesFormat(checked));
}

/**
 * Turns values into chunks of UTF-8, with one line of JSON for each.
 * @example Flowable.just({ a: 1 }).compose(encodeJsonLines());
 * @remarks From the first request on, reads ahead by about 64 KB and 128 records.
 */
export function encodeJsonLines(options?: NewlineOptions): Encoder<unknown> {
  const checked = check.options('encodeJsonLines', options, NEWLINE_OPTIONS);
  return encoder('encodeJsonLines', () => jsonPrinter('encodeJsonLines', checked));
}
