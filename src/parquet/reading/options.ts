import { SCHEMA, type Schema } from '../../operators/rejecting/schema.js';
import * as check from '../../protocol/checks.js';
import { isPlainObject } from '../../protocol/kind.js';
import { REJECTS_OPTIONS, type Rejects } from '../../streams/rejects.js';
import type { ParquetError } from '../error.js';
import type { ParquetRow } from '../types.js';
import type { Timestamps } from './moments.js';

export interface SniffParquetOptions {
  /** The columns to read, in the order that the rows will have them. Default: all. */
  columns?: readonly string[];
  /** Sent with each request for an HTTP URL. */
  headers?: Readonly<Record<string, string>>;
}

export interface ReadParquetOptions<T = unknown> extends SniffParquetOptions {
  /** Whether dates and timestamps are Dates, ISO 8601 text, or nanoseconds since 1970. Default: `'date'`. */
  timestamps?: Timestamps;
  /** The most bytes that a row group may take. Default: 1 GB, or a quarter of the machine's memory if that is less. */
  memory?: number;
  /** A Standard Schema that each row must pass. The items are its output. */
  schema?: Schema<T>;
  /** Whether each row is paired with its file and number. Default: false. */
  positions?: boolean;
  /** Takes the rows that cannot be read or validated, as a stream of their own, and lets the others go on. */
  rejects?: Rejects<ParquetRow, ParquetError>;
}

/** Where a row stands. */
export interface RowPosition {
  readonly file: string;
  /** The row's number in its file, from 1. */
  readonly row: number;
}

const isText = (value: unknown): boolean => typeof value === 'string';

export const SNIFF_OPTIONS = {
  columns: check.rule(
    'the columns',
    'an array of names that all differ',
    (names) => Array.isArray(names) && names.every(isText) && new Set(names).size === names.length,
  ),
  headers: check.rule(
    'the headers',
    'a plain object of strings',
    (headers) => isPlainObject(headers) && Object.values(headers as object).every(isText),
  ),
};

export const READ_OPTIONS = {
  ...SNIFF_OPTIONS,
  ...REJECTS_OPTIONS,
  timestamps: check.oneOf('date', 'string', 'bigint'),
  memory: check.limit,
  schema: SCHEMA,
  positions: check.flag,
};
