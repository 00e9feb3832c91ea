import { producer } from '../kit/producer.js';
import { Abortable, proceed, type TaskContext } from '../kit/promises.js';
import type { Source } from '../kit/source.js';
import { isPromiseLike, type Awaitable } from '../protocol/promises.js';
import { unlessStuck } from '../run/closing.js';

export type Callable<T> = (context: TaskContext) => Awaitable<T>;

/** Calls `fn` for each subscriber, and emits its result if `isItem` takes it for one. */
export function fromCallable<T>(name: string, fn: Callable<T>, isItem?: (result: T) => boolean): Source<T> {
  return producer<T>(name, (out) => {
    const task = new Abortable();
    let pending = true;
    function succeed(result: T): void {
      pending = false;
      if (isItem?.(result) ?? true) out.push(result);
      out.complete();
    }
    const result = fn(task);
    if (!isPromiseLike(result)) return succeed(result);
    const fail = (error: unknown): void => ((pending = false), out.error(error));
    const settled = Promise.resolve(result).then(
      (value) => out.run.wake(succeed, value),
      (error) => out.run.wake(fail, error),
    );
    out.onClose(() => pending && (task.abort(), out.onDiscard && unlessStuck(settled, undefined)));
  });
}

export function fromPromise<T>(name: string, promise: PromiseLike<T>): Source<T> {
  // It may reject while it waits its turn, as in `concat`; that is not an unhandled rejection.
  if (promise instanceof Promise) promise.catch(() => {});
  return producer<T>(name, (out) => {
    proceed(out, promise, (result) => {
      out.push(result);
      out.complete();
    });
  });
}
