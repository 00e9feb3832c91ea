import type { Bytes } from '../../formats/encode.js';
import { stage } from '../../fusion/fuse.js';
import { SKIP } from '../../fusion/kinds.js';
import type { Source } from '../../kit/source.js';
import { take } from '../../operators/filtering/take.js';
import { concatMap } from '../../operators/flattening/concat-map.js';
import { packingOf, type Packing } from '../compression/signatures.js';
import { unpack } from '../compression/unpack.js';
import { explainer, type Explain } from '../location.js';
import { storedBytes, type StoredBytesOptions } from './stored.js';

export const shownAs = (path: string): string => (path === '-' ? 'standard input' : path);

/** Explains a failure to read `path`, and suggests `glob` if that is a folder or looks like a pattern. */
export function readingExplainer(name: string, path: string): Explain {
  const explain = explainer(name, `read ${shownAs(path)}`);
  return (cause) => {
    const { code } = cause as NodeJS.ErrnoException;
    const pattern =
      code === 'EISDIR' && path !== '-' ? path.replace(/\/?$/, '/*') : code === 'ENOENT' && /[*?{]/.test(path) && path;
    return explain(cause, pattern ? `To read several files, give glob(${JSON.stringify(pattern)}).` : undefined);
  };
}

interface ContentOptions extends Pick<StoredBytesOptions, 'reuseBuffers' | 'gauge'> {
  /** What is unpacked: whatever the first bytes show, one layer of one packing, or nothing. */
  readonly packing: 'any' | Packing | undefined;
  readonly entry?: string | undefined;
  /** How many bytes of the content to pass over. */
  readonly start?: number | undefined;
}

/** The content of a file, or for `'-'` of standard input. It updates `gauge`, so it serves one subscriber. */
export function bytesOf(name: string, path: string, content: ContentOptions): Source<Bytes> {
  const { packing, entry, reuseBuffers, start = 0, gauge } = content;
  const explain = readingExplainer(name, path);
  const stored = (start = 0): Source<Bytes> => storedBytes(name, path, { explain, reuseBuffers, start, gauge });
  if (packing === undefined) return stored(start);
  const only = packing === 'any' ? undefined : packing;
  const unpacked = unpack(name, stored(), { path, explain, entry, only, gauge });
  if (start === 0) return unpacked;
  // A compressed file cannot be read from the middle, but unpacking it is much quicker than parsing it.
  const seek = (head: Bytes): Source<Bytes> => (packingOf(head) ? withoutFirst(name, unpacked, start) : stored(start));
  return concatMap(name, take(name, stored(), 1), seek);
}

function withoutFirst(name: string, chunks: Source<Bytes>, count: number): Source<Bytes> {
  return stage<Bytes, Bytes>(name, chunks, () => {
    let left = count;
    return (chunk) => {
      const remaining = chunk.subarray(Math.min(left, chunk.length));
      left -= chunk.length - remaining.length;
      return remaining.length === 0 ? SKIP : remaining;
    };
  });
}
