import type { ChunkReader, Chunks } from '../chunks.js';
import { partsOf } from './frames.js';
import { loadZstd } from './library.js';

/** Unpacks any number of frames, a block at a time. */
export async function* unzstd(input: ChunkReader): Chunks {
  const decoder = (await loadZstd()).decoder();
  try {
    for await (const part of partsOf(input)) yield* decoder.write(part);
  } finally {
    decoder.close();
  }
}
