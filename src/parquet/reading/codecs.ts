import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { CompressionCodec } from 'hyparquet/src/types.js';
import { loadZstd } from '../../files/compression/zstd/library.js';
import { ParquetFault } from '../error.js';

/** Unpacks a page that is said to have `length` bytes. */
export type Decompress = (bytes: Uint8Array, length: number) => Uint8Array;

export async function loadDecompressor(codec: CompressionCodec): Promise<Decompress> {
  switch (codec) {
    case 'UNCOMPRESSED':
      return (bytes) => bytes;
    case 'GZIP':
      return (bytes, maxOutputLength) => gunzipSync(bytes, { maxOutputLength });
    case 'BROTLI':
      return (bytes, maxOutputLength) => brotliDecompressSync(bytes, { maxOutputLength });
    case 'ZSTD':
      return (await loadZstd()).decompress;
  }
  const decompress = (await import('hyparquet-compressors')).compressors[codec];
  if (decompress !== undefined) return decompress;
  throw new ParquetFault(`it is compressed with ${codec ?? 'an unknown codec'}, which cannot be read here.`);
}
