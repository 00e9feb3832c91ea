import * as check from '../../protocol/checks.js';
import { decoder, type Decoder } from '../decode.js';
import { Reading, RECORD_OPTIONS, type RecordOptions } from '../reading.js';
import { DELIMITER, NAMES } from './cells.js';
import { CsvParser } from './parser.js';
import type { CsvRow } from './rows.js';

export interface CsvOptions extends RecordOptions {
  /** What stands between cells. Default: what a `sep=` line says, or a comma, semicolon, tab or pipe, detected. */
  delimiter?: string;
  /**
   * `true`: the first row names the columns. For input without such a row, `false` gives arrays, and an array of
   * names gives objects. Default: as `true`, but a first row that looks like data is an error.
   */
  header?: boolean | readonly string[];
  /** How many lines stand above the table. Default: title lines are detected. */
  skipLines?: number;
  /** With `false`, a `"` is a character like any other, as in many tab-separated exports. Default: true. */
  quotes?: boolean;
}

const HEADER: check.Check = (name, value, label) =>
  Array.isArray(value) ? NAMES(name, value, label) : check.flag(name, value, `${label}, unless an array of names,`);

export const CSV_OPTIONS = {
  ...RECORD_OPTIONS,
  delimiter: DELIMITER,
  header: HEADER,
  skipLines: check.index,
  quotes: check.flag,
};

/**
 * Turns chunks of bytes or text into CSV rows, whose cells stay strings.
 * @example Flowable.just('name;age\nAda;', '36\n').compose(decodeCsv()); // → { name: 'Ada', age: '36' }
 * @remarks Requests a chunk when the last is used up and a row is wanted. Holds that chunk, and at first up to 40 lines.
 */
export function decodeCsv(options: CsvOptions & { header: false }): Decoder<string[]>;
export function decodeCsv(options?: CsvOptions & { header?: true | readonly string[] }): Decoder<CsvRow>;
export function decodeCsv(options?: CsvOptions): Decoder<CsvRow | string[]>;
export function decodeCsv(options?: CsvOptions): Decoder<CsvRow | string[]> {
  const checked = check.options('decodeCsv', options, CSV_OPTIONS);
  return decoder(new Reading('decodeCsv', checked), (reading) => new CsvParser(reading, checked));
}
