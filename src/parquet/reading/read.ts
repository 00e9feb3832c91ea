import type { FilePath } from '../../files/location.js';
import { readFiles } from '../../files/reading/files.js';
import { asRecords } from '../../formats/decode.js';
import * as check from '../../protocol/checks.js';
import type { FlowableInput } from '../../sources/input.js';
import type { BiFlowable, Flowable } from '../../streams/index.js';
import type { ParquetRow } from '../types.js';
import { ParquetFile } from './file.js';
import { locateAnywhere, stampAnywhere } from './open.js';
import { READ_OPTIONS, type ReadParquetOptions, type RowPosition } from './options.js';

/** A path, a file URL or an HTTP URL, or a `glob`, an array or a stream of those. */
export type ParquetInput = FilePath | FlowableInput<FilePath>;

/**
 * Reads the rows of Parquet files, with exact values. Without a `schema`, `T` is taken on trust.
 * @example writeParquet('ids.parquet', [{ id: 1n, note: '' }]).andThen(readParquet('ids.parquet', { columns: ['id'] })); // → { id: 1n }
 * @remarks Reads the chosen columns of a row group when a row of it is wanted, and holds them as they are stored, with
 * one unpacked page of each. Closes the file however the stream ends.
 */
export function readParquet<T = ParquetRow>(
  input: ParquetInput,
  options: ReadParquetOptions<T> & { positions: true },
): BiFlowable<T, RowPosition>;
export function readParquet<T = ParquetRow>(
  input: ParquetInput,
  options?: ReadParquetOptions<T> & { positions?: false },
): Flowable<T>;
export function readParquet<T = ParquetRow>(
  input: ParquetInput,
  options?: ReadParquetOptions<T>,
): Flowable<T> | BiFlowable<T, RowPosition>;
export function readParquet(input: ParquetInput, given?: ReadParquetOptions): unknown {
  const name = 'readParquet';
  const options = check.options(name, given, READ_OPTIONS);
  const rows = readFiles<number>(name, input, {
    options: options as Omit<ReadParquetOptions, 'rejects'>,
    locate: locateAnywhere,
    open: (path, from) => new ParquetFile(name, path, options, from),
    stamp: (path) => stampAnywhere(name, path, options),
  });
  return asRecords(rows, options);
}
