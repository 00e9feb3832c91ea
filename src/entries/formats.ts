export * from '../formats/csv/exports.js';
export * from '../formats/json/exports.js';
export * from '../formats/text/exports.js';
export * from '../formats/events/exports.js';
export * from '../web/exports.js';
export type { Chunk, Decoder } from '../formats/decode.js';
export type { Encoder, NewlineOptions } from '../formats/encode.js';
export { FormatError } from '../formats/format-error.js';
export type { RecordOptions, TextOptions } from '../formats/reading.js';
