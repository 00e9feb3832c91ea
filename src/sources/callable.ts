import { Call } from '../kit/calls.js';
import { wake } from '../kit/pauses.js';
import { producer } from '../kit/producer.js';
import type { TaskContext } from '../kit/promises.js';
import type { Source } from '../kit/source.js';
import { isPromiseLike, type Awaitable } from '../protocol/promises.js';

export type Callable<T> = (context: TaskContext) => Awaitable<T>;

/** Calls `fn` for each subscriber, and emits its result if `isItem` takes it for one. */
export function fromCallable<T>(name: string, fn: Callable<T>, isItem?: (result: T) => boolean): Source<T> {
  return producer<T>(name, (out) => {
    const call = new Call(out.run);

    function succeed(result: T): void {
      call.settle();
      if (isItem?.(result) ?? true) out.push(result);
      out.complete();
    }

    function fail(error: unknown): void {
      call.settle();
      out.error(error);
    }

    function start(): void {
      // A result that is about to come reaches `doOnDiscard` before the end.
      if (out.onDiscard !== undefined) call.mustBeAwaited();
      try {
        const result = fn(call);
        if (!isPromiseLike(result)) return succeed(result);
        Promise.resolve(result).then(
          (value) => wake(out, succeed, value),
          (error) => wake(out, fail, error),
        );
      } catch (error) {
        fail(error);
      }
    }

    return { start, cancel: () => out.onClose(() => call.abort()) };
  });
}
