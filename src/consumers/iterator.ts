import { Queue } from '../collections/queue.js';
import { Consumer, type SignalOptions } from '../kit/consumer.js';
import { COMPLETED, failure, reportLost, type Ending } from '../kit/ending.js';
import type { Source } from '../kit/source.js';

interface Reader<T> {
  resolve(result: IteratorResult<T, undefined>): void;
  reject(error: unknown): void;
}

const DONE: IteratorReturnResult<undefined> = Object.freeze({ done: true, value: undefined });

/** Subscribes on the first `next()`, and asks for one item for each. `inOwnContext` is for callers from anywhere. */
export function iterate<T>(source: Source<T>, options: SignalOptions, inOwnContext = false): AsyncIterableIterator<T> {
  const readers = new Queue<Reader<T>>();
  let consumer: Consumer<T> | undefined;
  let ending: Ending | undefined;
  let completed = false;
  let finishing = false;
  // An item that comes while it is being requested needs no reader, and only a resolved promise.
  let immediate: IteratorResult<T> | undefined;

  function next(value: T): void {
    // In this order the result has the shape of the engine's own, which it resolves without looking for a `then`.
    const result = { value, done: false } as const;
    if (readers.size > 0) readers.shift().resolve(result);
    else immediate = result;
  }

  function end(how: Ending): void {
    if (ending !== undefined) reportLost(ending);
    ending = how;
    answerReaders();
  }

  /** Ends, once the clean-ups are done. */
  function finish(how: Ending, then = end): void {
    finishing = true;
    if (consumer === undefined) then(how);
    else consumer.finish(how, then);
  }

  function answerReaders(): void {
    while (ending !== undefined && readers.size > 0) {
      if (ending.failed) readers.shift().reject(ending.error);
      else readers.shift().resolve(DONE);
      ending = COMPLETED;
    }
  }

  function requestOne(): void {
    if (consumer === undefined) return subscribe();
    if (inOwnContext) consumer.link.request(1);
    // A loop calls from where it began, and changing the context would double the cost of an item.
    else consumer.requestHere();
  }

  // The run lasts until the loop is done with its last item, which may be a group that needs it.
  function complete(): void {
    completed = true;
    if (readers.size > 0) finish(COMPLETED);
  }

  function subscribe(): void {
    consumer = new Consumer(options, (reason) => end(failure(reason)));
    consumer.start(source, 1, { next, error: (error) => finish(failure(error)), complete });
  }

  return {
    next() {
      if (ending === undefined && !finishing) requestOne();
      const result = immediate;
      immediate = undefined;
      if (result !== undefined) return Promise.resolve(result);
      if (completed && !finishing) finish(COMPLETED);
      return new Promise((resolve, reject) => {
        readers.push({ resolve, reject });
        answerReaders();
      });
    },
    return() {
      return new Promise((resolve, reject) =>
        finish(COMPLETED, ({ failed, error }) => {
          end(COMPLETED);
          if (failed) reject(error);
          else resolve(DONE);
        }),
      );
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
