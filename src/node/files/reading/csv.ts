import { CSV_OPTIONS, type CsvOptions } from '../../../formats/csv/decode.js';
import { CsvParser } from '../../../formats/csv/parser.js';
import type { CsvRow } from '../../../formats/csv/rows.js';
import * as check from '../../../protocol/checks.js';
import type { Flowable } from '../../../streams/index.js';
import type { FileInput } from './input.js';
import { readRecords } from './records.js';

/**
 * Reads the rows of a CSV file, which may be gzipped. Cells stay strings.
 * @example readCsv('orders.csv').map((order) => Number(order.total));
 * @remarks Reads a chunk when the last is used up and a row is wanted, and closes the file however the stream ends.
 */
export function readCsv(input: FileInput, options: CsvOptions & { header: false }): Flowable<string[]>;
export function readCsv(
  input: FileInput,
  options?: CsvOptions & { header?: true | readonly string[] },
): Flowable<CsvRow>;
export function readCsv(input: FileInput, options?: CsvOptions): Flowable<CsvRow | string[]>;
export function readCsv(input: FileInput, options?: CsvOptions): Flowable<CsvRow | string[]> {
  const checked = check.options('readCsv', options, CSV_OPTIONS);
  return readRecords('readCsv', input, checked, (reading) => new CsvParser(reading, checked));
}
