export { PreciseDate } from '../formats/precise-date.js';
export { ParquetError } from './error.js';
export type { ReadParquetOptions, RowPosition, SniffParquetOptions } from './reading/options.js';
export { readParquet, type ParquetInput } from './reading/read.js';
export { sniffParquet, type ParquetLayout } from './reading/sniff.js';
export type { ParquetRow, ParquetScalar, ParquetSchema, ParquetType } from './types.js';
export type { ParquetCompression, WriteParquetOptions } from './writing/options.js';
export { writeParquet } from './writing/write.js';
