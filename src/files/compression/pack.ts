import { createGzip } from 'node:zlib';
import type { Bytes } from '../../formats/encode.js';
import type { Source } from '../../kit/source.js';
import { coded, ZLIB_OPTIONS, ZlibCoder } from './coder.js';
import type { Compression } from './signatures.js';
import { throughGenerator } from './through.js';
import { loadZstd } from './zstd/library.js';

/** Compresses into one gzip member or one zstd frame, with its checksum. Such outputs can be joined end to end. */
export function pack(name: string, bytes: Source<Uint8Array>, compression: Compression): Source<Bytes> {
  return throughGenerator(name, bytes, async function* (input) {
    const coder = compression === 'gzip' ? new ZlibCoder(createGzip(ZLIB_OPTIONS)) : (await loadZstd()).encoder();
    yield* coded(input, coder);
  });
}
