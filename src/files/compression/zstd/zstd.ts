import type { Bytes } from '../../../formats/encode.js';
import type { Chunks } from '../chunks.js';
import type { Coder } from '../coder.js';
import type { FramePart } from './frames.js';

export interface ZstdDecoder {
  /** Fails if the part is damaged, or ends a frame whose checksum is wrong. */
  write(part: FramePart): Chunks | Iterable<Bytes>;
  close(): void;
}

/** libzstd, as Node has it or as WebAssembly. */
export interface Zstd {
  /** Makes one frame, with a checksum. */
  encoder(): Coder;
  decoder(): ZstdDecoder;
  compress(bytes: Uint8Array): Uint8Array;
  /** Unpacks at most `length` bytes at once. */
  decompress(bytes: Uint8Array, length: number): Uint8Array;
}
