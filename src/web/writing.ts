import { forEach } from '../consumers/for-each.js';
import type { Behaviour, Outlet } from '../kit/outlet.js';
import { ignore } from '../kit/promises.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { AbortError } from '../protocol/errors.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { pullAsync } from '../sources/iterables.js';
import { Completable, Flowable } from '../streams/index.js';

export interface WriteToStreamOptions {
  /** With `false`, the destination is left open, however the source ends. Default: true. */
  end?: boolean;
}

/** A `TransformStream`, or anything else that `pipeThrough` takes. */
export interface WebTransform<T, R> {
  readonly writable: WritableStream<T>;
  readonly readable: ReadableStream<R>;
}

/** The platform's types refuse any bytes that might be in shared memory, which a plain `Uint8Array` might be. */
type Written<T> = T | (Uint8Array<ArrayBuffer> extends T ? Uint8Array : never);

export const WRITE_TO_STREAM_OPTIONS = { end: check.flag };

const isWritable = (value: unknown): boolean => typeof (value as WritableStream | undefined)?.getWriter === 'function';
const writableStream = check.rule('the destination', 'a web WritableStream', isWritable);
const transformStream = check.rule('the transform', 'a TransformStream, or a function that makes one', (value) =>
  isWritable((value as TransformStream | undefined)?.writable),
);

/**
 * Writes the items to a web `WritableStream` and closes it. An error or a cancel aborts it.
 * @example await writeToWebStream(new WritableStream({ write: (n) => console.log(n) }), [1, 2]).toPromise();
 * @remarks Requests an item when the write before it has succeeded.
 */
export function writeToWebStream<T>(
  destination: WritableStream<T>,
  source: FlowableInput<NoInfer<T>>,
  options?: WriteToStreamOptions,
): Completable {
  const name = 'writeToWebStream';
  writableStream(name, destination);
  const items = toSource(name, source);
  const { end = true } = check.options(name, options, WRITE_TO_STREAM_OPTIONS);
  return new Completable(
    producer(name, (out) => {
      const writer = destination.getWriter();
      let reason: unknown = new AbortError(`${name}: the write was cancelled.`);
      out.onRelease(() => {
        const aborted = end && writer.abort(reason);
        writer.releaseLock();
        return aborted;
      });
      feed(out, writer, items, {
        complete: () => (end ? writer.close().then(() => out.complete()) : out.complete()),
        error: (error) => out.error((reason = error)),
        broken: (error) => out.closed || out.error(error),
      });
    }),
  );
}

/**
 * Makes an operator of a `TransformStream`. Given a function, it makes a new one for each subscriber.
 * @example Flowable.just('a').compose(throughWebStream(() => new TextEncoderStream()));
 * @remarks Reads on demand, and requests an item when the transform has taken the one before it.
 */
export function throughWebStream<T, R>(
  transform: WebTransform<T, R> | (() => WebTransform<T, R>),
): (source: FlowableInput<Written<T>>) => Flowable<R> {
  const name = 'throughWebStream';
  if (typeof transform !== 'function') transformStream(name, transform);
  return (source) => {
    const items = toSource(name, source as FlowableInput<T>);
    return new Flowable(
      producer<R>(name, (out) => {
        const pair = typeof transform === 'function' ? transformStream(name, transform()) : transform;
        return transformThrough(out, pair, items);
      }),
    );
  };
}

function transformThrough<T, R>(out: Outlet<R>, pair: WebTransform<T, R>, items: Source<T>): Behaviour {
  const reader = pair.readable.getReader();
  const writer = pair.writable.getWriter();
  let failure: { error: unknown } | undefined;
  let reading = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  // An abort throws away what the transform has queued, so it waits until a read finds nothing there.
  function abortWhenDry(): void {
    clearTimeout(timer);
    if (failure === undefined || !reading) return;
    timer = setTimeout(() => {
      writer.abort(failure!.error).catch(ignore);
      failure = undefined;
    });
  }

  function setReading(now: boolean): void {
    reading = now;
    abortWhenDry();
  }

  function read(): Promise<ReadableStreamReadResult<R>> {
    setReading(true);
    return reader.read().finally(() => setReading(false));
  }

  const behaviour = pullAsync(out, read, () => reader.cancel());
  out.onRelease(() => {
    clearTimeout(timer);
    writer.abort(new AbortError(`${out.name}: the results are no longer read.`)).catch(ignore);
    if (failure !== undefined) out.error(failure.error);
  });
  feed(out, writer, items, {
    complete: () => writer.close(),
    error(error) {
      failure = { error };
      abortWhenDry();
    },
    // The reading side tells why, or has simply ended.
    broken: ignore,
  });
  return behaviour;
}

interface Endings {
  /** Every item has been written. */
  complete(): Promise<void> | void;
  /** The source has failed, and every item before that has been written. */
  error(error: unknown): void;
  /** The stream has failed, and the source has been cancelled. May be called more than once. */
  broken(error: unknown): void;
}

function feed<T>(out: Outlet<unknown>, writer: WritableStreamDefaultWriter<T>, items: Source<T>, on: Endings): void {
  const link = out.link<never>();
  function broken(error: unknown): void {
    link.cancel();
    on.broken(error);
  }
  writer.closed.catch(broken);
  link.request(Infinity);
  const writes = forEach(items, (item) => writer.write(item).catch(broken));
  out.attach(writes, link, { next: ignore, error: on.error, complete: () => on.complete()?.catch(broken) });
}
