import zlib, { type Gzip } from 'node:zlib';
import type { ChunkReader, Chunks } from '../chunks.js';
import { ZLIB_OPTIONS, ZlibCoder } from '../coder.js';
import { damaged } from '../faults.js';
import { partsOf } from './frames.js';
import type { Zstd } from './zstd.js';

/** Node's own zstd, which came with 22.15 and 23.8, or else the same library as WebAssembly. */
export async function loadZstd(): Promise<Zstd> {
  return nativeZstd() ?? (await import('./portable.js')).portableZstd();
}

/** Unpacks any number of frames, a block at a time. */
export async function* unzstd(input: ChunkReader): Chunks {
  const decoder = (await loadZstd()).decoder();
  try {
    for await (const part of partsOf(input)) yield* decoder.write(part);
  } finally {
    decoder.close();
  }
}

/** The zstd functions of `node:zlib`, which the types of Node 20 lack. */
interface WithZstd {
  readonly constants: { readonly ZSTD_c_checksumFlag: number };
  createZstdCompress(options: object): Gzip;
  createZstdDecompress(options: object): Gzip;
  zstdCompressSync(bytes: Uint8Array): Buffer;
  zstdDecompressSync(bytes: Uint8Array, options: object): Buffer;
}

function nativeZstd(): Zstd | undefined {
  if (!('createZstdDecompress' in zlib)) return undefined;
  const node = zlib as unknown as WithZstd;
  return {
    encoder: () =>
      new ZlibCoder(node.createZstdCompress({ ...ZLIB_OPTIONS, params: { [node.constants.ZSTD_c_checksumFlag]: 1 } })),
    decoder() {
      const coder = new ZlibCoder(node.createZstdDecompress(ZLIB_OPTIONS), (cause) => damaged('zstd', cause));
      return { write: ({ bytes }) => (bytes.length > 0 ? coder.write(bytes) : []), close: () => coder.close() };
    },
    compress: (bytes) => node.zstdCompressSync(bytes),
    decompress: (bytes, length) => node.zstdDecompressSync(bytes, { maxOutputLength: Math.max(1, length) }),
  };
}
