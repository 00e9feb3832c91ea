import type { Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';
import type { Bytes } from '../../formats/encode.js';
import { ignore } from '../../protocol/promises.js';
import type { Chunks } from './chunks.js';

export const ZLIB_OPTIONS = { chunkSize: 64 * 1024 };

/** One of zlib's streams, driven a write at a time. It works one chunk of output ahead, however much a write gives. */
export class ZlibCoder {
  private written = 0;
  private ended = false;
  private failure: unknown = undefined;
  private wake = ignore;

  constructor(
    private readonly stream: Transform & Zlib,
    private readonly explain: (cause: NodeJS.ErrnoException) => Error = (cause) => cause,
  ) {
    stream
      .on('readable', () => this.wake())
      .on('end', () => {
        this.ended = true;
        this.wake();
      })
      .on('error', (error) => {
        this.failure = error;
        this.wake();
      });
  }

  /** How many of the bytes written lie beyond what zlib took for the end of its data. */
  get unread(): number {
    return this.written - this.stream.bytesWritten;
  }

  write(bytes: Uint8Array): Chunks {
    let done = false;
    this.written += bytes.length;
    this.stream.write(bytes, (error) => {
      done = !error;
      this.wake();
    });
    return this.outputUntil(() => done);
  }

  /** Takes no bytes, because zlib drops the output of a final write that turns out to be truncated. */
  end(): Chunks {
    this.stream.end();
    return this.outputUntil(() => false);
  }

  close(): void {
    this.stream.destroy();
  }

  private async *outputUntil(isDone: () => boolean): Chunks {
    for (;;) {
      const chunk = this.stream.read() as Bytes | null;
      if (chunk !== null) yield chunk;
      else if (this.failure !== undefined) throw this.explain(this.failure as Error);
      else if (this.ended || isDone()) return;
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }
}

/** A compressor or decompressor. The output of one call must be read before the next call. */
export interface Coder {
  write(bytes: Uint8Array): Chunks | Iterable<Bytes>;
  end(): Chunks | Iterable<Bytes>;
  close(): void;
}

/** Puts all of the input through a coder, and closes that however it goes. */
export async function* coded(input: AsyncIterable<Uint8Array>, coder: Coder): AsyncGenerator<Bytes> {
  try {
    for await (const chunk of input) if (chunk.length > 0) yield* coder.write(chunk);
    yield* coder.end();
  } finally {
    coder.close();
  }
}
