export { FormatError } from '../../../formats/format-error.js';
export type { CsvOptions } from '../../../formats/csv/decode.js';
export type { CsvRow } from '../../../formats/csv/rows.js';
export type { JsonLinesOptions } from '../../../formats/json/lines.js';
export type { RecordOptions, TextOptions } from '../../../formats/reading.js';
export { readBytes, readCsv, readJsonArray, readJsonLines, readLines } from './read.js';
export type { FileInput, ReadBytesOptions } from './read.js';
