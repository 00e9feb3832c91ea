import type { ParquetWriter } from 'hyparquet-writer';

/** The type from hyparquet-writer, which has its own copy of hyparquet. */
export type SchemaElement = ParquetWriter['schema'][number];

/** How the values of a leaf are stored. */
export interface ScalarEncoder {
  readonly element: Omit<SchemaElement, 'name'>;
  /** What fits, in words. */
  readonly takes: string;
  /** The value as the library writes it unchanged, or `undefined` if it does not fit exactly. */
  store(value: unknown): unknown;
}
