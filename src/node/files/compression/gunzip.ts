import { createGunzip, type Gunzip } from 'node:zlib';
import { startsAsGzip } from '../../../formats/text/charset.js';
import type { Bytes } from '../../../formats/encode.js';
import { operator } from '../../../kit/operator.js';
import type { Source } from '../../../kit/source.js';

/** Decompresses bytes that start as gzip does, only as far as is wanted, and passes any others through. */
export function gunzipIfPacked(name: string, bytes: Source<Bytes>, explain: (cause: unknown) => Error): Source<Bytes> {
  return operator<Bytes, Bytes>(name, bytes, (out, upstream) => {
    /** The first bytes, until there are two to judge by. */
    let start: Bytes | undefined = new Uint8Array(0);
    let zlib: Gunzip | undefined;
    let writing = false;
    let written = 0;
    let lastWritten: Bytes;
    /** Whether zlib has met a zero where a member could start. It takes that for the end, whatever follows. */
    let padded = false;
    // Met while reading ahead, so it is news only to a consumer that gets that far.
    let damage: unknown;
    out.onRelease(() => zlib?.destroy());

    function open(): Gunzip {
      return createGunzip({ chunkSize: 64 * 1024 })
        .on('readable', () => out.drain())
        .on('end', () => (zlib!.bytesWritten < written ? afterWrite() : out.complete()))
        .on('error', (error) => {
          damage = error;
          out.drain();
        });
    }

    function pullUnpacked(zlib: Gunzip): void {
      while (out.ready) {
        const chunk = zlib.read() as Bytes | null;
        if (chunk !== null) out.push(chunk);
        else if (damage !== undefined) throw explain(damage);
        else if (writing) return;
        else if (upstream.ending === undefined) return upstream.requestUpTo(1);
        else if (padded || upstream.ending.failed) return out.end(upstream.takeEnding());
        // Only now, since zlib drops the output of a last write that turns out to be cut short.
        else return void zlib.end();
      }
    }

    function unpack(zlib: Gunzip, chunk: Bytes): void {
      writing = true;
      written += chunk.length;
      zlib.write((lastWritten = chunk), (error) => error || afterWrite());
    }

    // A write that meets padding is told by its callback, by the end of the output, or by both.
    function afterWrite(): void {
      writing = false;
      const unread = written - zlib!.bytesWritten;
      if (unread > 0 && !padded) skipPadding(lastWritten.subarray(-unread));
      out.drain();
    }

    function skipPadding(rest: Bytes): void {
      padded = true;
      if (rest.some((byte) => byte !== 0))
        damage = Object.assign(new Error('Data follows zeros.'), { code: 'Z_DATA_ERROR' });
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
        if (padded) skipPadding(chunk);
        else if (zlib !== undefined) unpack(zlib, chunk);
        else if (start === undefined) out.push(chunk);
        out.drain();
      },
      ended() {
        if (zlib !== undefined) return out.drain();
        if (start?.length) out.push(start);
        out.end(upstream.takeEnding());
      },
    };
  });
}
