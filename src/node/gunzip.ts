import { createGunzip, type Gunzip } from 'node:zlib';
import { COMPLETED, discard, failure, type Ending } from '../kit/ending.js';
import { operator } from '../kit/operator.js';
import type { Source } from '../kit/source.js';
import { startsAsGzip } from './location.js';

/** Decompresses bytes that start as gzip does, only as far as is wanted, and passes any others through. */
export function gunzipIfPacked(
  name: string,
  bytes: Source<Uint8Array>,
  explain: (cause: unknown) => Error,
): Source<Uint8Array> {
  return operator<Uint8Array, Uint8Array>(name, bytes, (out, upstream) => {
    /** The first bytes, until there are two to judge by. */
    let start: Uint8Array | undefined = new Uint8Array(0);
    let zlib: Gunzip | undefined;
    let writing = false;
    let upstreamEnding: Ending | undefined;
    // Met while reading ahead, so it is news only to a consumer that gets that far.
    let damage: unknown;
    out.onRelease(() => {
      zlib?.destroy();
      if (upstreamEnding !== undefined) discard(upstreamEnding);
    });

    function open(): Gunzip {
      return createGunzip({ chunkSize: 64 * 1024 })
        .on('readable', () => out.drain())
        .on('end', () => out.complete())
        .on('error', (error) => {
          damage = error;
          out.drain();
        });
    }

    function pullUnpacked(zlib: Gunzip): void {
      while (out.ready) {
        const chunk = zlib.read() as Buffer | null;
        if (chunk !== null) out.push(chunk);
        else if (damage !== undefined) throw explain(damage);
        else if (writing) return;
        else if (upstreamEnding === undefined) return upstream.requestUpTo(1);
        // Only now, since zlib drops the output of a last write that turns out to be cut short.
        else if (!upstreamEnding.failed) return void zlib.end();
        else {
          const { error } = upstreamEnding;
          upstreamEnding = COMPLETED;
          throw error;
        }
      }
    }

    function end(ending: Ending): void {
      if (zlib === undefined) {
        if (start?.length) out.push(start);
        return out.end(ending);
      }
      upstreamEnding = ending;
      out.drain();
    }

    return {
      pull() {
        if (zlib !== undefined) pullUnpacked(zlib);
        else if (out.ready) upstream.requestUpTo(1);
      },
      next(chunk) {
        if (start !== undefined) {
          if (start.length > 0) chunk = Buffer.concat([start, chunk]);
          start = chunk.length < 2 ? chunk : undefined;
          if (startsAsGzip(chunk)) zlib = open();
        }
        if (zlib !== undefined) {
          writing = true;
          zlib.write(chunk, (error) => {
            writing = Boolean(error);
            out.drain();
          });
        } else if (start === undefined) out.push(chunk);
        out.drain();
      },
      complete: () => end(COMPLETED),
      error: (error) => end(failure(error)),
    };
  });
}
