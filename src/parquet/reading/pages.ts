import { parquetHeader } from 'hyparquet/src/column.js';
import type { Encoding, PageHeader } from 'hyparquet/src/types.js';
import { crc32 } from '../../files/compression/crc32.js';
import type { MemoryBudget } from './budget.js';
import type { Decompress } from './codecs.js';
import { decodeHybrid, readerOf } from './hybrid.js';

/** How many of a field's ancestors, and itself, may be absent, and how many of those are repeated. */
export interface Levels {
  readonly definition: number;
  readonly repetition: number;
}

export interface ColumnPage {
  readonly isDictionary: boolean;
  /** Its entries, which count nulls and empty lists too. */
  readonly count: number;
  /** One level for each entry. Missing if the column's maximum level is 0. */
  readonly definitions?: Int32Array | undefined;
  readonly repetitions?: Int32Array | undefined;
  readonly encoding: Encoding;
  readonly values: Buffer;
}

/** About what an entry takes in levels and decoded numbers. */
const ENTRY = 16;

/** Unpacks the pages of a column chunk one at a time, and checks their CRC where they have one. */
export function* pagesOf(
  chunk: Buffer,
  max: Levels,
  decompress: Decompress,
  budget: MemoryBudget,
): Generator<ColumnPage, void> {
  function unpacked(stored: Buffer, length: number): Buffer {
    const bytes = length === 0 ? Buffer.alloc(0) : decompress(stored, length);
    if (bytes.length !== length) throw new Error('a page has the wrong length');
    return Buffer.from(bytes.buffer, bytes.byteOffset, length);
  }

  function pageOf(header: PageHeader, stored: Buffer, count: number): ColumnPage {
    const { uncompressed_page_size: length, data_page_header: v1, data_page_header_v2: v2 } = header;
    if (header.type === 'DICTIONARY_PAGE')
      return { isDictionary: true, count, encoding: 'PLAIN', values: unpacked(stored, length) };

    // Version 1 compresses the levels too, and puts each kind's length before it.
    let rest = v2 === undefined ? unpacked(stored, length) : stored;
    const levels = (max: number, length: number | undefined): Int32Array | undefined => {
      const [start, end] = length !== undefined ? [0, length] : max > 0 ? [4, 4 + rest.readUInt32LE()] : [0, 0];
      const bytes = rest.subarray(start, end);
      rest = rest.subarray(end);
      return max > 0 ? decodeHybrid(bytes, 32 - Math.clz32(max), count) : undefined;
    };
    const repetitions = levels(max.repetition, v2?.repetition_levels_byte_length);
    const definitions = levels(max.definition, v2?.definition_levels_byte_length);
    const values = v2?.is_compressed ? unpacked(rest, length - (stored.length - rest.length)) : rest;
    return { isDictionary: false, count, definitions, repetitions, encoding: (v2 ?? v1!).encoding, values };
  }

  for (const reader = readerOf(chunk); reader.offset < chunk.length;) {
    const header = parquetHeader(reader);
    const stored = chunk.subarray(reader.offset, (reader.offset += header.compressed_page_size));
    if (stored.length !== header.compressed_page_size) throw new Error('a page stops short');
    if (header.crc !== undefined && crc32(stored) !== header.crc >>> 0) throw new Error('a page fails its checksum');
    if (header.type === 'INDEX_PAGE') continue;
    const count = (header.dictionary_page_header ?? header.data_page_header_v2 ?? header.data_page_header)?.num_values;
    if (!(count! >= 0 && header.uncompressed_page_size >= 0)) throw new Error('a page has a bad header');

    const weight = header.uncompressed_page_size + count! * ENTRY;
    budget.take(weight);
    yield pageOf(header, stored, count!);
    if (header.type !== 'DICTIONARY_PAGE') budget.take(-weight);
  }
}
