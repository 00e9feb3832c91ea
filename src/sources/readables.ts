import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import { pullAsync } from './iterables.js';

/** The part of a web `ReadableStream` that is read. */
export interface ReadableStreamLike<T> {
  getReader(): {
    read(): Promise<{ done: false; value: T } | { done: true; value?: unknown }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

interface NodeReadable<T> extends AsyncIterable<T> {
  on(event: 'error', listener: () => void): unknown;
  destroy(): unknown;
}

export function isNodeReadable<T>(input: object): input is NodeReadable<T> {
  return Symbol.asyncIterator in input && 'on' in input && 'destroy' in input;
}

// Neither kind is closed through its async iterator, whose `return` would wait for a pending read.

export function fromWebReadable<T>(name: string, stream: ReadableStreamLike<T>): Source<T> {
  return producer<T>(name, (out) => {
    const reader = stream.getReader();
    const behaviour = pullAsync(
      out,
      () => reader.read() as Promise<IteratorResult<T>>,
      () => reader.cancel(),
    );
    out.onRelease(() => reader.releaseLock());
    return behaviour;
  });
}

export function fromNodeReadable<T>(name: string, readable: NodeReadable<T>): Source<T> {
  // An error before the first read would end the process; this way the first read reports it.
  readable.on('error', () => {});
  return producer<T>(name, (out) => {
    const iterator = readable[Symbol.asyncIterator]();
    const unlessCutShort = (error: { code?: string }): IteratorResult<T> => {
      if (out.closed && error?.code === 'ERR_STREAM_PREMATURE_CLOSE') return { done: true, value: undefined };
      throw error;
    };
    return pullAsync(
      out,
      () => iterator.next().catch(unlessCutShort),
      () => readable.destroy(),
    );
  });
}
