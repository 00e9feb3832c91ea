import { parquetMetadata } from 'hyparquet/src/metadata.js';
import { getSchemaPath } from 'hyparquet/src/schema.js';
import type { ColumnChunk, CompressionCodec, SchemaTree } from 'hyparquet/src/types.js';
import { packingOf } from '../../files/compression/signatures.js';
import { asDamage, ParquetFault } from '../error.js';
import type { RandomAccessFile } from './storage.js';

/** The values of one leaf column in one row group. */
export interface ColumnChunkRange {
  readonly start: number;
  readonly length: number;
  readonly codec: CompressionCodec;
}

export interface RowGroup {
  readonly rows: number;
  /** One for each leaf of the schema, in its order. */
  readonly chunks: readonly ColumnChunkRange[];
}

export interface Footer {
  readonly root: SchemaTree;
  readonly groups: readonly RowGroup[];
}

const MAGIC = 'PAR1';
/** The footer's length and the magic. */
const TAIL = 8;

export async function readFooter(file: RandomAccessFile): Promise<Footer> {
  const { size } = file;
  const tail = size < MAGIC.length + TAIL ? undefined : await file.read(size - TAIL, TAIL);
  if (tail?.toString('latin1', 4) !== MAGIC) throw new ParquetFault(whyNoFooter(await file.read(0, Math.min(4, size))));
  const start = size - TAIL - tail.readUInt32LE();
  if (start < MAGIC.length) throw asDamage(new Error('its footer is longer than itself'));
  const bytes = await file.read(start, size - start);
  try {
    return footerOf(bytes, start);
  } catch (error) {
    throw asDamage(error);
  }
}

function whyNoFooter(head: Buffer): string {
  const text = head.toString('latin1');
  const packing = packingOf(head);
  if (MAGIC.startsWith(text)) return 'the file has no footer, so it is cut short or still being written.';
  if (text === 'PARE') return 'the file is encrypted, which cannot be read here.';
  if (packing !== undefined) return `it is a ${packing} file, and Parquet is read at many places. Unpack it first.`;
  return 'it is not a Parquet file. For text, use readCsv, readJsonLines or readLines, from millrace/node.';
}

function footerOf(bytes: Buffer, end: number): Footer {
  const { schema, row_groups, num_rows } = parquetMetadata(bytes, { geoparquet: false });
  const leaves = schema.slice(1).filter((element) => !element.num_children);

  function chunkOf({ meta_data: meta, file_path }: ColumnChunk, leaf: number): ColumnChunkRange {
    if (file_path) throw new ParquetFault('it only describes other files. Read those.');
    if (meta?.type !== leaves[leaf].type || meta?.path_in_schema.at(-1) !== leaves[leaf].name)
      throw new Error('a row group differs from the schema');
    // Some writers give 0 for a missing offset.
    const start = Math.min(Number(meta.dictionary_page_offset || end), Number(meta.data_page_offset || end));
    const length = Number(meta.total_compressed_size);
    if (!(start >= 0 && length >= 0 && start + length <= end)) throw new Error('a column lies outside it');
    return { start, length, codec: meta.codec };
  }

  const groups = row_groups
    .filter((group) => group.num_rows !== 0n)
    .map(({ num_rows, columns }) => {
      if (!(num_rows > 0n) || columns.length !== leaves.length) throw new Error('a row group differs from the schema');
      return { rows: Number(num_rows), chunks: columns.map(chunkOf) };
    });
  // Some writers leave the total at 0.
  if (num_rows > rowsIn(groups)) throw new Error('row groups are missing');
  return { root: getSchemaPath(schema, [])[0], groups };
}

export const rowsIn = (groups: readonly RowGroup[]): number => groups.reduce((sum, group) => sum + group.rows, 0);
