export { decodeCsv, type CsvOptions, type CsvRow } from './csv/decode.js';
export { encodeCsv, type CsvEncodeOptions } from './csv/encode.js';
export type { Chunk, Decoder } from './decode.js';
export type { Encoder, NewlineOptions } from './encode.js';
export { FormatError } from './format-error.js';
export { decodeJsonArray } from './json-array.js';
export { decodeJsonLines, encodeJsonLines, type JsonLinesOptions } from './json-lines.js';
export { decodeLines, encodeLines } from './lines.js';
export type { RecordOptions, TextOptions } from './reading.js';
