import { open, type FileHandle } from 'node:fs/promises';
import type { Bytes } from '../../../formats/encode.js';
import { producer } from '../../../kit/producer.js';
import type { Source } from '../../../kit/source.js';
import { defer } from '../../../sources/defer.js';
import { pullAsync } from '../../../sources/iterables.js';
import { using } from '../../../sources/using.js';
import { gunzipIfPacked } from '../compression/gunzip.js';
import { explained, explainer } from '../location.js';

const CHUNK = 256 * 1024;

export const shownAs = (path: string): string => (path === '-' ? 'standard input' : path);

async function readInto(file: FileHandle, buffer: Bytes): Promise<Bytes> {
  const { bytesRead } = await file.read(buffer, 0, CHUNK, null);
  return buffer.subarray(0, bytesRead);
}

/** Reads chunks that their receiver may keep. */
function giver(file: FileHandle): () => Promise<Bytes> {
  const buffer = Buffer.allocUnsafeSlow(CHUNK);
  return async () => Buffer.from(await readInto(file, buffer));
}

/** Reads chunks that last only until the next is asked for: one buffer is filled while the other is parsed. */
function lender(file: FileHandle): () => Promise<Bytes> {
  const buffers = [Buffer.allocUnsafeSlow(CHUNK)];
  let ahead: Promise<Bytes> | undefined;
  return async () => {
    const chunk = await (ahead ?? readInto(file, buffers[0]));
    ahead = undefined;
    // A short read means the end, or a pipe, where a read that nobody wants could wait for ever.
    if (chunk.length === CHUNK) {
      buffers[1] ??= Buffer.allocUnsafeSlow(CHUNK);
      ahead = readInto(file, buffers.reverse()[0]);
      // Its failure is met when its chunk is wanted.
      ahead.catch(() => {});
    }
    return chunk;
  };
}

/** The bytes of a file, or for `'-'` of standard input. */
export function bytesOf(name: string, path: string, { gzip, lent }: { gzip: boolean; lent: boolean }): Source<Bytes> {
  const explain = explainer(name, `read ${shownAs(path)}`);

  function chunksOf(file: FileHandle): Source<Bytes> {
    const read = lent ? lender(file) : giver(file);
    const next = (): Promise<{ done: boolean; value: Bytes }> =>
      explained(explain, read()).then((value) => ({ done: value.length === 0, value }));
    return producer<Bytes>(name, (out) => pullAsync(out, next, () => {}));
  }

  function standardInput(): AsyncIterable<Bytes> {
    if (process.stdin.destroyed) throw explain(new Error('it has been read already'));
    return process.stdin;
  }

  const bytes =
    path === '-'
      ? defer(name, standardInput)
      : using(
          name,
          () => explained(explain, open(path)),
          chunksOf,
          (file) => file.close(),
        );
  return gzip ? gunzipIfPacked(name, bytes, explain) : bytes;
}
