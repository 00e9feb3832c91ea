export { decodeCsv, type CsvOptions } from './decode.js';
export type { CsvRow } from './rows.js';
export { encodeCsv, type CsvEncodeOptions } from './encode.js';
