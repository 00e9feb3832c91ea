type Bits = 8 | 16 | 32 | 64;
type Digits = '' | '(3)' | '(6)' | '(9)';

/** The name of a type that holds one value. */
export type ParquetScalar =
  | 'boolean'
  | `int${Bits}`
  | `uint${Bits}`
  | 'float'
  | 'double'
  | `decimal(${number},${number})`
  | 'string'
  | 'json'
  | 'uuid'
  | 'binary'
  | 'date'
  | `time${Digits}`
  | `timestamp${Digits}`
  | `local timestamp${Digits}`
  | 'interval'
  | 'null';

/** The type of a column, or of a part of one. Any value but a map's key may be null. */
export type ParquetType =
  | ParquetScalar
  | Uppercase<ParquetScalar>
  | { readonly list: ParquetType }
  | { readonly map: readonly [key: ParquetType, value: ParquetType] }
  | { readonly struct: ParquetSchema };

/** The columns of a file, in their order. */
export interface ParquetSchema {
  readonly [column: string]: ParquetType;
}

/** A row whose columns are not known to the compiler. */
export type ParquetRow = Record<string, unknown>;
