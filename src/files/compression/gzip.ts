import { createGunzip } from 'node:zlib';
import type { Chunks } from './chunks.js';
import { ZLIB_OPTIONS, ZlibCoder } from './coder.js';
import { damaged, truncated } from './faults.js';

/** Unpacks any number of members. Zeros may follow the last, and `onPadding` is told how many. */
export async function* gunzip(input: Chunks, onPadding?: (zeros: number) => void): Chunks {
  const coder = new ZlibCoder(createGunzip(ZLIB_OPTIONS), (cause) =>
    (cause.code === 'Z_BUF_ERROR' ? truncated : damaged)('gzip', cause),
  );
  let zeros = 0;
  try {
    for await (const chunk of input) {
      if (zeros === 0) yield* coder.write(chunk);
      // zlib takes a zero where a member could start for the end, whatever follows.
      const padding = zeros === 0 ? chunk.subarray(chunk.length - coder.unread) : chunk;
      if (padding.some((byte) => byte !== 0)) throw damaged('gzip');
      zeros += padding.length;
    }
    if (zeros === 0) yield* coder.end();
    else onPadding?.(zeros);
  } finally {
    coder.close();
  }
}
