import { COMPLETED, discard, failure, type Ending } from '../kit/ending.js';
import { Queue } from '../kit/queue.js';
import type { Source } from '../kit/source.js';
import { Consumer, type SignalOptions } from './consume.js';

interface Reader<T> {
  resolve(result: IteratorResult<T, undefined>): void;
  reject(error: unknown): void;
}

const DONE: IteratorReturnResult<undefined> = Object.freeze({ done: true, value: undefined });

/** Subscribes on the first `next()`, and asks for one item for each. */
export function iterate<T>(source: Source<T>, { signal }: SignalOptions): AsyncIterableIterator<T> {
  const readers = new Queue<Reader<T>>();
  let consumer: Consumer<T> | undefined;
  let ending: Ending | undefined;
  // An item that comes while it is being requested needs no reader, and only a resolved promise.
  let immediate: IteratorResult<T> | undefined;

  function next(value: T): void {
    // In this order the result has the shape of the engine's own, which it resolves without looking for a `then`.
    const result = { value, done: false } as const;
    if (readers.size > 0) readers.shift().resolve(result);
    else immediate = result;
  }

  function end(how: Ending): void {
    if (ending !== undefined) discard(ending);
    ending = how;
    consumer?.finish();
    answerReaders();
  }

  function answerReaders(): void {
    while (ending !== undefined && readers.size > 0) {
      if (ending.failed) readers.shift().reject(ending.error);
      else readers.shift().resolve(DONE);
      ending = COMPLETED;
    }
  }

  function requestOne(): void {
    if (consumer !== undefined) return consumer.link.request(1);
    const fail = (error: unknown): void => end(failure(error));
    consumer = new Consumer(signal, fail);
    consumer.start(source, 1, { next, error: fail, complete: () => end(COMPLETED) });
  }

  return {
    next() {
      if (ending === undefined) requestOne();
      const result = immediate;
      immediate = undefined;
      if (result !== undefined) return Promise.resolve(result);
      return new Promise((resolve, reject) => {
        readers.push({ resolve, reject });
        answerReaders();
      });
    },
    return() {
      end(COMPLETED);
      return Promise.resolve(DONE);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
