import { failure, reportLost, type Ending } from '../kit/ending.js';
import type { Behaviour, Outlet } from '../kit/outlet.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { AbortError } from '../protocol/errors.js';
import { ignore } from '../protocol/promises.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { readWebStream } from '../sources/readables/web.js';
import { Flowable } from '../streams/index.js';
import { isWebWritable, WebStreamWriter } from './stream-writer.js';

/** A `TransformStream`, or anything else that `pipeThrough` takes. */
export interface WebTransform<T, R> {
  readonly writable: WritableStream<T>;
  readonly readable: ReadableStream<R>;
}

/** The platform's types refuse any bytes that might be in shared memory, which a plain `Uint8Array` might be. */
type Written<T> = T | (Uint8Array<ArrayBuffer> extends T ? Uint8Array : never);

const transformStream = check.rule('the transform', 'a TransformStream, or a function that makes one', (value) =>
  isWebWritable((value as TransformStream | undefined)?.writable),
);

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
  const writer = pair.writable.getWriter();
  const itemWriter = new WebStreamWriter(writer);
  const results = out.link<R>();
  let sourceFailure: Ending | undefined;
  let reading = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  // An abort throws away what the transform has queued, so it waits until a read finds nothing there.
  function abortWhenEmpty(nowReading = reading): void {
    reading = nowReading;
    clearTimeout(timer);
    if (sourceFailure === undefined || !reading) return;
    timer = setTimeout(() => {
      writer.abort(sourceFailure!.error).catch(ignore);
      sourceFailure = undefined;
    });
  }

  out.onRelease(() => {
    clearTimeout(timer);
    if (sourceFailure !== undefined) reportLost(sourceFailure);
    sourceFailure = undefined;
    return itemWriter.abort(out, new AbortError(`${out.name}: the results are no longer read.`))?.catch(ignore);
  });
  const reads = producer<R>(out.name, (inner) => readWebStream(inner, pair.readable, abortWhenEmpty));
  out.attach(reads, results, { next: (item) => out.push(item) });
  itemWriter.start(out, items, {
    complete: () => writer.close(),
    error(error) {
      sourceFailure = failure(error);
      abortWhenEmpty();
      out.drain();
    },
    // The readable side gives the same error, or has ended.
    broken: ignore,
  });
  // After a failure it reads one result ahead, to learn whether any stands before the error.
  return { pull: () => results.requestUpTo((sourceFailure === undefined ? 0 : 1) - out.backlog) };
}
