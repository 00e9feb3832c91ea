import { CSV_ENCODE_OPTIONS, type CsvEncodeOptions } from '../../formats/csv/encode.js';
import { encode, NEWLINE_OPTIONS, type NewlineOptions, type Printer } from '../../formats/encode.js';
import { jsonPrinter } from '../../formats/json/lines.js';
import { linePrinter } from '../../formats/text/lines.js';
import { SOURCE } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import type { Awaitable } from '../../protocol/promises.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { Flowable, type Completable } from '../../streams/index.js';
import { pack } from '../compression/pack.js';
import { toPath, type FilePath } from '../location.js';
import { textStyleOf } from './existing-file.js';
import { WRITE_OPTIONS, type WriteOptions } from './options.js';
import { save } from './save.js';
import type { WriteState } from './state.js';
import { delimiterByName, tablePrinter } from './table.js';

export interface WriteTextOptions extends WriteOptions, NewlineOptions {}
export interface WriteCsvOptions extends WriteOptions, CsvEncodeOptions {}

const WRITE_TEXT_OPTIONS = { ...WRITE_OPTIONS, ...NEWLINE_OPTIONS };

/** A printer of a table knows its columns, at the latest after the first row. */
type TextPrinter<T> = Printer<T> & { readonly columns?: readonly string[] | undefined };

function writeText<T, O extends WriteTextOptions>(
  name: string,
  path: FilePath,
  records: FlowableInput<T>,
  options: O,
  createPrinter: (name: string, options: O, state: WriteState) => Awaitable<TextPrinter<T>>,
): Completable {
  return save(name, toPath(name, path), toSource(name, records), options, async (source, state) => {
    if (state.existing !== undefined) state.update(textStyleOf(name, state.existing));
    const { compression, unfinished, newline: usual = '\n' } = state.style;
    const { newline = usual } = options;
    const printer = await createPrinter(name, { ...options, newline }, state);

    function endLineAndPrint(record: T, number: number): string {
      if (number > 1) return printer.print(record, number);
      state.update({ unfinished: false });
      return newline + printer.print(record, number);
    }

    const encoded = encode<T>(name, source, () =>
      unfinished ? { opening: printer.opening, print: endLineAndPrint } : printer,
    );
    const noteStyle = (): void => state.update({ newline, columns: printer.columns ?? state.style.columns });
    const bytes = new Flowable(encoded).doOnComplete(noteStyle)[SOURCE];
    return compression === undefined ? bytes : pack(name, bytes, compression);
  });
}

/**
 * Writes lines to a file, which changes only once all have been written.
 * @example writeLines('errors.log.gz', readLines('server.log').filter((line) => line.includes('ERROR'))).toPromise();
 * @remarks Requests as the disk drains, ahead of it by about 64 KB and 128 lines.
 */
export function writeLines(path: FilePath, lines: FlowableInput<string>, options?: WriteTextOptions): Completable {
  return writeText('writeLines', path, lines, check.options('writeLines', options, WRITE_TEXT_OPTIONS), linePrinter);
}

/**
 * Writes each value as a line of JSON to a file, which changes only once all have been written.
 * @example writeJsonLines('orders.jsonl', readCsv('orders.csv')).toPromise();
 * @remarks Requests as the disk drains, ahead of it by about 64 KB and 128 values.
 */
export function writeJsonLines(
  path: FilePath,
  values: FlowableInput<unknown>,
  options?: WriteTextOptions,
): Completable {
  const checked = check.options('writeJsonLines', options, WRITE_TEXT_OPTIONS);
  return writeText('writeJsonLines', path, values, checked, jsonPrinter);
}

/**
 * Writes objects or arrays as CSV, with formulas escaped, to a file, which changes only once all have been written.
 * @example writeCsv('people.csv', [{ name: 'Ada', born: 1815 }]).toPromise();
 * @remarks Requests as the disk drains, ahead of it by about 64 KB and 128 rows.
 */
export function writeCsv(path: FilePath, rows: FlowableInput<object>, options?: WriteCsvOptions): Completable {
  const checked = check.options('writeCsv', options, { ...WRITE_OPTIONS, ...CSV_ENCODE_OPTIONS });
  const named = delimiterByName(toPath('writeCsv', path));
  return writeText('writeCsv', path, rows, checked, (...args) => tablePrinter(...args, named));
}
