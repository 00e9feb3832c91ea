export { PreciseDate } from '../formats/precise-date.js';
export { ParquetError } from '../parquet/error.js';
export type { ReadParquetOptions, RowPosition, SniffParquetOptions } from '../parquet/reading/options.js';
export { readParquet, type ParquetInput } from '../parquet/reading/read.js';
export { sniffParquet, type ParquetLayout } from '../parquet/reading/sniff.js';
export type { ParquetRow, ParquetScalar, ParquetSchema, ParquetType } from '../parquet/types.js';
export type { ParquetCompression, WriteParquetOptions } from '../parquet/writing/options.js';
export { writeParquet } from '../parquet/writing/write.js';
