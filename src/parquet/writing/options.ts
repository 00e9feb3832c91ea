import { REWRITE_OPTIONS, type RewriteOptions } from '../../files/writing/options.js';
import * as check from '../../protocol/checks.js';
import type { ParquetSchema } from '../types.js';
import { FieldWriterFactory, hasMembers } from './fields.js';

export type ParquetCompression = 'snappy' | 'zstd' | 'gzip' | 'brotli' | 'none';

export interface WriteParquetOptions extends RewriteOptions {
  /** Every column and its type. Default: inferred from the first row group. */
  schema?: ParquetSchema;
  /** Default: `'snappy'`. */
  compression?: ParquetCompression;
  /** The most rows in a row group. Default: 100,000. */
  rowGroupSize?: number;
  /** About how many bytes of rows end a row group sooner. Default: 32 MB, or less in a small heap. */
  memory?: number;
}

const SCHEMA: check.Check = (operator, schema) => {
  const expected = 'an object of column names and types, like { id: "int64" }';
  if (!hasMembers(schema)) check.refuse(operator, 'schema', expected, schema);
  if ('~standard' in (schema as object))
    throw new TypeError(`${operator}: schema must be ${expected}. To check rows by a Standard Schema, use validate.`);
  new FieldWriterFactory(operator, false).members(schema as ParquetSchema);
  return schema;
};

export const WRITE_OPTIONS = {
  schema: SCHEMA,
  compression: check.oneOf('snappy', 'zstd', 'gzip', 'brotli', 'none'),
  rowGroupSize: check.size,
  memory: check.limit,
  ...REWRITE_OPTIONS,
};
