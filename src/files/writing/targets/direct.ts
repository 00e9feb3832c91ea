import { constants, open as openDescriptor } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { ignore } from '../../../protocol/promises.js';
import { untilAborted } from '../task.js';
import type { Target } from './target.js';

// What cannot be replaced. A reader may keep a write waiting for ever, so a cancel does not wait for one.

function writerTo(stream: Writable, signal: AbortSignal): Target['write'] {
  // A failed write is reported to its callback, and then as an event that would end the process.
  stream.on('error', ignore);
  return (bytes) =>
    untilAborted(signal, new Promise((done, fail) => stream.write(bytes, (error) => (error ? fail(error) : done()))));
}

export function standardStream(stream: NodeJS.WriteStream, signal: AbortSignal): Target {
  return { write: writerTo(stream, signal), close: () => void setImmediate(() => stream.off('error', ignore)) };
}

/** Opened without blocking, since a call that is stuck in the thread pool would keep the process from exiting. */
export async function namedPipe(path: string, signal: AbortSignal): Promise<Target> {
  const { Socket } = await import('node:net');
  for (let wait = 1; ; wait = Math.min(2 * wait, 50)) {
    try {
      const fd = await promisify(openDescriptor)(path, constants.O_WRONLY | constants.O_NONBLOCK);
      const pipe = new Socket({ fd, readable: false });
      const closed = new Promise<void>((done) => pipe.once('close', () => done()));
      return { write: writerTo(pipe, signal), close: () => (pipe.destroy(), closed) };
    } catch (error) {
      // That code says that the pipe has no reader yet.
      if ((error as NodeJS.ErrnoException).code !== 'ENXIO') throw error;
    }
    await untilAborted(signal, sleep(wait));
  }
}

export async function device(path: string): Promise<Target> {
  const file = await open(path, 'a');
  return { write: (bytes) => file.writeFile(bytes), close: () => file.close() };
}
