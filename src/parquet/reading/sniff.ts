import type { FilePath } from '../../files/location.js';
import * as check from '../../protocol/checks.js';
import { fromCallable } from '../../sources/callable.js';
import { Single } from '../../streams/index.js';
import type { ParquetSchema } from '../types.js';
import { locateAnywhere, openTable, withLocation } from './open.js';
import { SNIFF_OPTIONS, type SniffParquetOptions } from './options.js';

/** What the footer of a Parquet file says. */
export interface ParquetLayout {
  /** The columns and their types, as `writeParquet` takes them. */
  readonly schema: ParquetSchema;
  readonly rows: number;
  readonly rowGroups: number;
}

/**
 * Tells the columns of a Parquet file, their types, and how many rows it has.
 * @example writeParquet('sums.parquet', [{ sum: 1 }]).andThen(sniffParquet('sums.parquet')).map((file) => file.schema); // → { sum: 'double' }
 * @remarks Reads only the footer, anew for each subscriber.
 */
export function sniffParquet(input: FilePath, options?: SniffParquetOptions): Single<ParquetLayout> {
  const name = 'sniffParquet';
  const path = locateAnywhere(name, input);
  const checked = check.options(name, options, SNIFF_OPTIONS);

  async function sniff(signal: AbortSignal): Promise<ParquetLayout> {
    const table = await openTable(name, path, checked, signal).catch((error) =>
      Promise.reject(withLocation(error, name, path)),
    );
    await table.file.close();
    return { schema: table.schema, rows: table.rows, rowGroups: table.groups.length };
  }
  return new Single(fromCallable(name, ({ signal }) => sniff(signal)));
}
