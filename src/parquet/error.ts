import type { SchemaIssue } from '../operators/rejecting/schema.js';

/** Where in a Parquet file a fault lies, as far as that is known. */
export interface Whereabouts {
  readonly file: string;
  readonly row?: number | undefined;
  readonly column?: string | undefined;
}

/**
 * A file that cannot be read as Parquet, or a row that cannot be read from or written to one.
 * @example writeParquet('mixed.parquet', [{ id: 1 }, { id: 'two' }]); // → ParquetError
 */
export class ParquetError extends Error {
  override readonly name = 'ParquetError';
  readonly file: string;
  /** The row's number, from 1. */
  readonly row: number | undefined;
  readonly column: string | undefined;
  /** What the reader's `schema` has found, if that has refused the row. */
  declare readonly issues?: readonly SchemaIssue[];

  constructor(operator: string, { file, row, column }: Whereabouts, reason: string, options?: ErrorOptions) {
    const place = [file, row && `row ${row}`, column !== undefined && `column ${JSON.stringify(column)}`];
    super(`${operator}: ${place.filter(Boolean).join(', ')}: ${reason}`, options);
    this.file = file;
    this.row = row;
    this.column = column;
  }
}

/** An error without its location, thrown to the code that knows the file and the row. */
export class ParquetFault extends Error {
  constructor(
    reason: string,
    public column?: string,
    options?: ErrorOptions,
  ) {
    super(reason, options);
  }

  toError(operator: string, file: string, row?: number, advice = ''): ParquetError {
    const options = this.cause === undefined ? undefined : { cause: this.cause };
    return new ParquetError(operator, { file, row, column: this.column }, this.message + advice, options);
  }
}

/** Whatever a decoder throws on the file's own bytes means that they are damaged. */
export function asDamage(cause: unknown, column?: string): ParquetFault {
  if (!(cause instanceof ParquetFault))
    return new ParquetFault(`the file is damaged (${(cause as Error).message}).`, column, { cause });
  cause.column ??= column;
  return cause;
}
