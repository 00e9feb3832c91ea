import { close, constants, fstatSync, open as openDescriptor } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Bytes } from '../../formats/encode.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { map, peek } from '../../operators/transforming/stages.js';
import { defer } from '../../sources/defer.js';
import { toSource } from '../../sources/input.js';
import { pullAsync } from '../../sources/iterables.js';
import { using } from '../../sources/using.js';
import { explained, type Explain } from '../location.js';
import type { FileGauge } from './progress.js';

// The bytes of a file as they are stored. No call may wait for input on one of Node's threads: it could not be
// cancelled, and would keep the process from exiting.

const CHUNK = 256 * 1024;
const SMALL_CHUNK = 16 * 1024;
const NON_BLOCKING = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY;
const POLL_MS = 20;

type Read = (buffer: Bytes) => Promise<Bytes>;

/** From a `start` of 0 it reads without a position, because a device would refuse one. */
function reader(file: FileHandle, start: number, out: Outlet<Bytes>): Read {
  let position = start;
  return async (buffer) => {
    while (!out.closed) {
      try {
        const { bytesRead } = await file.read(buffer, 0, buffer.length, start === 0 ? null : position);
        position += bytesRead;
        return buffer.subarray(0, bytesRead);
      } catch (error) {
        // A terminal or another device has nothing yet.
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        await sleep(POLL_MS);
      }
    }
    return buffer.subarray(0, 0);
  };
}

function copyingReader(read: Read, size: number): () => Promise<Bytes> {
  const buffer = Buffer.allocUnsafeSlow(size);
  return async () => Buffer.from(await read(buffer));
}

/** Fills one buffer while the other is parsed, so a chunk is valid only until the next is requested. */
function doubleBufferedReader(read: Read, size: number): () => Promise<Bytes> {
  const buffers = [Buffer.allocUnsafeSlow(size)];
  let ahead: Promise<Bytes> | undefined;
  return async () => {
    const chunk = await (ahead ?? read(buffers[0]));
    ahead = undefined;
    // A short read means the end for now, and the file may yet grow.
    if (chunk.length === size) {
      buffers[1] ??= Buffer.allocUnsafeSlow(size);
      ahead = read(buffers.reverse()[0]);
      // The next call awaits it, and so reports its failure.
      ahead.catch(() => {});
    }
    return chunk;
  };
}

/** A pipe is watched by the event loop, as a socket is. That also waits for its first writer. */
async function openPipe(path: string): Promise<AsyncIterable<Bytes> & { destroy(): unknown }> {
  const { Socket } = await import('node:net');
  const fd = await promisify(openDescriptor)(path, NON_BLOCKING);
  try {
    return new Socket({ fd, readable: true, writable: false });
  } catch (error) {
    close(fd);
    throw error;
  }
}

export interface StoredBytesOptions {
  readonly explain: Explain;
  /** Whether a chunk may be overwritten once the next is requested. */
  readonly reuseBuffers: boolean;
  /** How many bytes to pass over. */
  readonly start: number;
  readonly gauge: FileGauge;
}

/** The bytes of a file, a pipe or a device, or for `'-'` of standard input. */
export function storedBytes(name: string, path: string, options: StoredBytesOptions): Source<Bytes> {
  const { explain, reuseBuffers, start, gauge } = options;

  function standardInput(): Source<Bytes> {
    if (process.stdin.destroyed) throw explain(new Error('it has been read already'));
    const stats = fstatSync(0);
    // Node gives an empty stream for a folder, and text once `setEncoding` has been called.
    if (stats.isDirectory()) throw explain({ code: 'EISDIR' });
    if (stats.isFile()) gauge.total = stats.size;
    const chunks = toSource<Bytes | string>(name, process.stdin);
    return map(name, chunks, (chunk) => (typeof chunk === 'string' ? Buffer.from(chunk) : chunk));
  }

  function chunksOf(file: FileHandle, size: number): Source<Bytes> {
    return producer<Bytes>(name, (out) => {
      const read = (reuseBuffers ? doubleBufferedReader : copyingReader)(reader(file, start, out), size);
      const next = (): Promise<{ done: boolean; value: Bytes }> =>
        explained(explain, read()).then((value) => ({ done: value.length === 0, value }));
      return pullAsync(out, next, () => {});
    });
  }

  async function openAny(): Promise<{ chunks: AsyncIterable<Bytes> | Source<Bytes>; close(): unknown }> {
    const stats = await stat(path);
    if (stats.isFIFO()) {
      const pipe = await openPipe(path);
      return { chunks: pipe, close: () => void pipe.destroy() };
    }
    // A plain file that a file server has leased would refuse to be opened without waiting.
    const file = await open(path, stats.isFile() ? 'r' : NON_BLOCKING);
    if (stats.isFile()) gauge.total = stats.size;
    // Large buffers for many small files would keep the collector busy. A device has no size.
    const size = stats.size > 0 && stats.size < SMALL_CHUNK ? SMALL_CHUNK : CHUNK;
    return { chunks: chunksOf(file, size), close: () => file.close() };
  }

  const chunks =
    path === '-'
      ? defer(name, standardInput)
      : using(
          name,
          () => explained(explain, openAny()),
          ({ chunks }) => chunks,
          ({ close }) => close(),
        );
  let position = start;
  return peek(name, chunks, ({ length }) => void (gauge.done = position += length));
}
