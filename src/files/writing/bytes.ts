import type { Chunk } from '../../formats/decode.js';
import type { Bytes } from '../../formats/encode.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { map } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { Flowable, type Completable } from '../../streams/index.js';
import { ChunkReader } from '../compression/chunks.js';
import { pack } from '../compression/pack.js';
import { needsMore, packingOf, type Compression } from '../compression/signatures.js';
import { throughGenerator } from '../compression/through.js';
import { toPath, type FilePath } from '../location.js';
import { WRITE_OPTIONS, type WriteOptions } from './options.js';
import { save } from './save.js';
import type { WriteState } from './state.js';

/**
 * Writes chunks of bytes, or of text as UTF-8, to a file, which changes only once all has been written.
 * @example writeBytes('copy.bin', readBytes('original.bin')).toPromise();
 * @remarks Requests a chunk when the last has been written.
 */
export function writeBytes(
  path: FilePath,
  chunks: FlowableInput<Uint8Array | string>,
  options?: WriteOptions,
): Completable {
  const file = toPath('writeBytes', path);
  if (ArrayBuffer.isView(chunks))
    throw new TypeError('writeBytes: expected a stream of chunks. Wrap a single one: [chunk].');
  const checked = check.options('writeBytes', options, WRITE_OPTIONS);
  const byName = checked.gzip === undefined && checked.compression === undefined;
  const bytes = map('writeBytes', wholeCharacters(toSource('writeBytes', chunks)), (chunk, index) => {
    if (typeof chunk === 'string') return Buffer.from(chunk);
    if (!ArrayBuffer.isView(chunk)) check.refuse('writeBytes', `chunk ${index + 1}`, 'a Uint8Array or a string', chunk);
    return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  });
  return save('writeBytes', file, bytes, checked, async (source, state) => {
    const { compression, verbatim } = state.style;
    if (compression === undefined || verbatim) return source;
    return byName && verbatim === undefined
      ? packedOnce(file, source, compression, state)
      : pack('writeBytes', source, compression);
  });
}

/** Compresses unless the bytes are compressed already, as those of a download named `.zst` are. */
function packedOnce(
  file: string,
  bytes: Source<Uint8Array>,
  compression: Compression,
  state: WriteState,
): Source<Uint8Array> {
  return throughGenerator('writeBytes', bytes, async function* (chunks) {
    const input = new ChunkReader(chunks as AsyncIterable<Bytes>);
    const verbatim = packingOf(await input.peek(needsMore)) === compression;
    if (verbatim && compression === 'gzip') {
      const advice = 'Set gzip: false to write them as they are, or true to compress them again.';
      throw new TypeError(`writeBytes: the bytes for ${file} are gzip already. ${advice}`);
    }
    state.update({ verbatim });
    yield* verbatim ? input : new Flowable(pack('writeBytes', toSource('writeBytes', input), compression));
  });
}

/** Moves half a surrogate pair from the end of a text to the start of the next, since UTF-8 has no form for it. */
function wholeCharacters(chunks: Source<Chunk>): Source<Chunk> {
  return operator<Chunk, Chunk>('writeBytes', chunks, (out, upstream) => {
    out.traits = { endsWithInput: true };
    let half = '';
    function flush(): void {
      if (half !== '') out.push(half);
      half = '';
    }
    return {
      pull: () => upstream.requestUpTo(out.demand),
      next(chunk) {
        if (typeof chunk !== 'string') {
          flush();
          return out.push(chunk);
        }
        const text = half + chunk;
        half = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : '';
        out.push(text.slice(0, text.length - half.length));
      },
      complete() {
        flush();
        out.complete();
      },
    };
  });
}
