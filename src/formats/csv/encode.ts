import * as check from '../../protocol/checks.js';
import { encoder, NEWLINE_OPTIONS, type Encoder } from '../encode.js';
import { DELIMITER } from './dialect.js';
import { NAMES } from './names.js';
import { CsvPrinter, type CsvEncodeOptions } from './printer.js';

export { namedByKeys } from './names.js';
export { CsvPrinter, type CsvEncodeOptions } from './printer.js';

export const CSV_ENCODE_OPTIONS = {
  ...NEWLINE_OPTIONS,
  columns: NAMES,
  header: check.flag,
  delimiter: DELIMITER,
  escapeFormulas: check.flag,
  bom: check.flag,
};

/**
 * Turns objects or arrays into chunks of CSV in UTF-8, with formulas escaped.
 * @example Flowable.just({ name: 'Ada', age: 36 }).compose(encodeCsv());
 * @remarks From the first request on, reads ahead by about 64 KB and 128 rows.
 */
export function encodeCsv(options?: CsvEncodeOptions): Encoder<object> {
  const checked = check.options('encodeCsv', options, CSV_ENCODE_OPTIONS);
  return encoder('encodeCsv', () => new CsvPrinter('encodeCsv', checked));
}
