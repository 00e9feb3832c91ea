import { constants, open as openDescriptor } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { ignore } from '../../../protocol/promises.js';
import { untilAborted } from '../task.js';
import type { Target } from './target.js';

// Targets without a commit. Their reader may block a write for ever, so a cancel does not wait for the write.

function writerTo(stream: Writable, signal: AbortSignal): Target['write'] {
  return (bytes) =>
    untilAborted(signal, new Promise((done, fail) => stream.write(bytes, (error) => (error ? fail(error) : done()))));
}

/** How many writers each standard stream has. They share one listener, since Node warns of more than ten. */
const writers = new Map<Writable, number>();

export function standardStream(stream: NodeJS.WriteStream, signal: AbortSignal): Target {
  const count = (change: number): number => writers.set(stream, (writers.get(stream) ?? 0) + change).get(stream)!;
  // A failed write is reported to its callback, and then as an event that would end the process.
  if (count(1) === 1) stream.on('error', ignore);
  const release = (): unknown => count(-1) === 0 && stream.off('error', ignore);
  return { write: writerTo(stream, signal), close: () => void setImmediate(release) };
}

/** Opened without blocking, since a call that is stuck in the thread pool would keep the process from exiting. */
export async function namedPipe(path: string, signal: AbortSignal): Promise<Target> {
  const { Socket } = await import('node:net');
  for (let wait = 1; ; wait = Math.min(2 * wait, 50)) {
    try {
      const fd = await promisify(openDescriptor)(path, constants.O_WRONLY | constants.O_NONBLOCK);
      const pipe = new Socket({ fd, readable: false }).on('error', ignore);
      const closed = new Promise<void>((done) => pipe.once('close', () => done()));
      return { write: writerTo(pipe, signal), close: () => (pipe.destroy(), closed) };
    } catch (error) {
      // ENXIO: the pipe has no reader yet.
      if ((error as NodeJS.ErrnoException).code !== 'ENXIO') throw error;
    }
    await untilAborted(signal, sleep(wait));
  }
}

export async function device(path: string): Promise<Target> {
  const file = await open(path, 'a');
  return { write: (bytes) => file.writeFile(bytes), close: () => file.close() };
}
