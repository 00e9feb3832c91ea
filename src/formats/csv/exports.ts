export { decodeCsv } from './decode.js';
export { encodeCsv, type CsvEncodeOptions } from './encode.js';
export type { Suggestion } from '../format-error.js';
export type { CsvItem, CsvOptions, TypedCsvOptions } from './options.js';
export type { CsvRow } from './rows.js';
