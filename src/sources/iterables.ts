import type { Behaviour, Outlet } from '../kit/outlet.js';
import { wake } from '../kit/pauses.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import { describe } from '../protocol/errors.js';

export function fromIterable<T>(name: string, iterable: Iterable<T>): Source<T> {
  return producer<T>(
    name,
    (out) => {
      const iterator = iterable[Symbol.iterator]();
      // An iterator that has ended or thrown is not closed, and one that is running cannot be.
      let closable = true;
      out.onRelease(() => closable && iterator.return?.());
      return {
        pull() {
          while (out.ready) {
            closable = false;
            const result = iterator.next();
            if (typeof result !== 'object' || result === null) throw badResult(name, result);
            if (result.done) return out.complete();
            closable = true;
            if (out.closed) iterator.return?.();
            out.push(result.value);
          }
        },
      };
    },
    'cold',
  );
}

export function fromAsyncIterable<T>(name: string, iterable: AsyncIterable<T>): Source<T> {
  return producer<T>(name, (out) => {
    const iterator = iterable[Symbol.asyncIterator]();
    return pullAsync(
      out,
      () => iterator.next(),
      () => iterator.return?.(),
    );
  });
}

/** Stands for the promise of a read until the call that starts it has returned. */
const STARTING = new Promise<void>(() => {});

/** Calls `read` once for each unit of demand, one call at a time, and `close` if the stream is cut short. */
export function pullAsync<T>(
  out: Outlet<T>,
  read: () => PromiseLike<{ done?: boolean; value?: T }>,
  close: () => unknown,
): Behaviour {
  let reading: Promise<void> | undefined;
  let finished = false;
  const onResult = (result: { done?: boolean; value?: T }): void => wake(out, receive, result);
  const onFailure = (error: unknown): void => wake(out, fail, error);
  out.onRelease(() => finished || (reading === undefined ? close() : out.cleanups.unlessStuck(reading, close())));

  function receive(result: { done?: boolean; value?: T }): void {
    reading = undefined;
    if (typeof result !== 'object' || result === null) return fail(badResult(out.name, result));
    finished = Boolean(result.done);
    if (finished) return out.complete();
    out.push(result.value as T);
    out.drain();
  }

  function fail(error: unknown): void {
    finished = true;
    out.error(error);
  }

  return {
    pull() {
      if (reading !== undefined || !out.ready) return;
      // `read` may cancel the stream, or call for another pull.
      reading = STARTING;
      reading = Promise.resolve(read()).then(onResult, onFailure);
    },
  };
}

function badResult(name: string, result: unknown): TypeError {
  return new TypeError(`${name}: an iterator's next() must give { done, value }, but gave ${describe(result)}.`);
}
