import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import type { CompressionCodec, RowGroup } from 'hyparquet/src/types.js';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { ParquetWriter } from 'hyparquet-writer/src/parquet-writer.js';
import { loadZstd } from '../../files/compression/zstd/library.js';
import type { StructWriter } from './fields.js';
import type { ParquetCompression } from './options.js';
import type { SchemaElement } from './scalar.js';

/** Brotli's own default is a hundred times slower. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } };

/** The longest minimum or maximum that is kept until the footer is written. */
const MAX_BOUND = 1024;

/** Turns row groups into the bytes of one file, in memory. */
export class GroupEncoder {
  private readonly bytes = new ByteWriter();
  private readonly writer: ParquetWriter;

  private constructor(codec: CompressionCodec, compressors: Partial<ParquetWriter['compressors']>) {
    this.writer = new ParquetWriter({ writer: this.bytes, schema: [], codec, compressors });
  }

  static async create(compression: ParquetCompression): Promise<GroupEncoder> {
    return new GroupEncoder(compression === 'none' ? 'UNCOMPRESSED' : (compression.toUpperCase() as CompressionCodec), {
      GZIP: (bytes) => gzipSync(bytes),
      BROTLI: (bytes) => brotliCompressSync(bytes, BROTLI),
      ZSTD: compression === 'zstd' ? (await loadZstd()).compress : undefined,
    });
  }

  group(row: StructWriter, columns: unknown[][]): Uint8Array {
    const { writer } = this;
    writer.schema = schemaOf(row);
    const columnData = columns.map((data, at) => ({
      name: row.names[at],
      data,
      // The library's dictionaries take -0 for 0.
      encoding: holdsNegativeZero(data) ? ('PLAIN' as const) : undefined,
    }));
    void writer.write({ columnData, rowGroupSize: columns[0].length });
    trimStatistics(writer.row_groups.at(-1)!, writer.schema);
    return this.take();
  }

  footer(row: StructWriter): Uint8Array {
    const { writer } = this;
    // The library stringifies a JSON column's text again, so the type is declared only now, for the footer.
    writer.schema = schemaOf(row).map((e) => (e.logical_type?.type === 'JSON' ? { ...e, converted_type: 'JSON' } : e));
    // A column's type may have been inferred only after row groups that held nothing but nulls.
    const leaves = leavesOf(writer.schema);
    for (const { columns } of writer.row_groups)
      columns.forEach((column, at) => (column.meta_data!.type = leaves[at].type!));
    void writer.finish();
    return this.take();
  }

  private take(): Uint8Array {
    const taken = new Uint8Array(this.bytes.getBuffer());
    this.bytes.index = 0;
    return taken;
  }
}

const schemaOf = (row: StructWriter): SchemaElement[] => [
  { name: 'root', num_children: row.names.length },
  ...row.elements(),
];

const leavesOf = (schema: SchemaElement[]): SchemaElement[] => schema.filter(({ type }) => type !== undefined);

function holdsNegativeZero(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return Object.is(value, -0);
  return (Array.isArray(value) ? value : Object.values(value)).some(holdsNegativeZero);
}

/** Drops bounds that would make memory grow with the file, and those by which a reader would skip rows wrongly. */
function trimStatistics({ columns }: RowGroup, schema: SchemaElement[]): void {
  leavesOf(schema).forEach(({ converted_type }, at) => {
    const statistics = columns[at].meta_data!.statistics!;
    const isLong = [statistics.min_value, statistics.max_value].some((bound) => (bound as string)?.length > MAX_BOUND);
    const hasNaN = Boolean((statistics as { nan_count?: bigint }).nan_count);
    if (isLong || hasNaN || converted_type === 'INTERVAL') statistics.min_value = statistics.max_value = undefined;
  });
}
