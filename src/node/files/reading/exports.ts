export { FormatError } from '../../../formats/format-error.js';
export type { CsvOptions } from '../../../formats/csv/decode.js';
export type { CsvRow } from '../../../formats/csv/rows.js';
export type { JsonLinesOptions } from '../../../formats/json/lines.js';
export type { RecordOptions, TextOptions } from '../../../formats/reading.js';
export { readBytes, readJsonArray, readJsonLines, readLines } from './read.js';
export * from './csv.js';
export type { FileInput, ReadBytesOptions } from './read.js';
