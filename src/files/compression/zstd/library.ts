import { nativeZstd } from './native.js';
import type { Zstd } from './zstd.js';

/** Node's own zstd, which came with 22.15 and 23.8, or else the same library as WebAssembly. */
export async function loadZstd(): Promise<Zstd> {
  return nativeZstd() ?? (await import('./portable.js')).portableZstd();
}
