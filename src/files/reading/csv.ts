import {
  consistent,
  CSV_OPTIONS,
  type CsvItem,
  type CsvOptions,
  type TypedCsvOptions,
} from '../../formats/csv/options.js';
import { CsvParser } from '../../formats/csv/parser.js';
import type { CsvRow } from '../../formats/csv/rows.js';
import { sniffer, type SniffedCsv } from '../../formats/csv/sniffer.js';
import type { Records } from '../../formats/decode.js';
import type { Typed } from '../../formats/reading.js';
import * as check from '../../protocol/checks.js';
import type { BiFlowable, Flowable, Single } from '../../streams/index.js';
import { FILE_OPTIONS, type FileInput, type FileOptions, type FilePosition, type Files } from './input.js';
import { readRecords } from './records.js';

export type { SniffedCsv };

const READ_CSV_OPTIONS = { ...CSV_OPTIONS, ...FILE_OPTIONS };

/**
 * Reads the rows of a CSV file, which may be compressed. Cells stay strings, unless a `schema` converts them.
 * @example readCsv('orders.csv', { columns: ['total'] }).map((order) => Number(order.total));
 * @remarks Reads a chunk when the last is used up and a row is wanted, and closes the file however the stream ends.
 */
export function readCsv<
  C extends string = string,
  H extends CsvOptions['header'] = undefined,
  G extends boolean = false,
  T = CsvItem<C, H, G>,
>(
  input: Files,
  options: TypedCsvOptions<C, H, G, T> & FileOptions & { positions: true },
): BiFlowable<NoInfer<T>, FilePosition>;
export function readCsv<
  C extends string = string,
  H extends CsvOptions['header'] = undefined,
  G extends boolean = false,
  T = CsvItem<C, H, G>,
>(input: Files, options?: TypedCsvOptions<C, H, G, T> & FileOptions & { positions?: false }): Flowable<NoInfer<T>>;
export function readCsv(input: FileInput, options: CsvOptions & { header: false }): Flowable<string[]>;
export function readCsv(
  input: FileInput,
  options?: CsvOptions & { header?: true | readonly string[] },
): Flowable<CsvRow>;
export function readCsv(input: FileInput, options?: CsvOptions): Flowable<CsvRow | string[]>;
export function readCsv(input: Files, options?: CsvOptions & FileOptions & Typed<unknown>): Records {
  const checked = consistent('readCsv', check.options('readCsv', options, READ_CSV_OPTIONS));
  return readRecords('readCsv', input, checked, (reading, from) => new CsvParser(reading, checked, from));
}

/**
 * Finds the encoding, the layout and the column names of a CSV file, as `guess` would. The result serves as options.
 * @example sniffCsv('orders.csv').map(({ delimiter, columns }) => `${delimiter} ${columns}`);
 * @remarks Reads the first 300 lines or so, and closes the file.
 */
export function sniffCsv(input: FileInput, options?: CsvOptions & FileOptions): Single<SniffedCsv> {
  const checked = consistent(
    'sniffCsv',
    check.options<CsvOptions & FileOptions>('sniffCsv', options, READ_CSV_OPTIONS),
  );
  const { encoding, maxRecordLength, entry } = checked;
  const reading = { encoding, maxRecordLength, entry, guess: true };
  return readRecords('sniffCsv', input, reading, (each) => sniffer(each, checked)).firstOrError();
}
