import { abortAll, Call } from '../kit/calls.js';
import { failure, reportLost } from '../kit/ending.js';
import { operator } from '../kit/operator.js';
import { wake } from '../kit/pauses.js';
import { proceed, type TaskContext } from '../kit/promises.js';
import type { Source } from '../kit/source.js';
import { listen } from '../kit/trigger.js';
import type { Publisher } from '../protocol/interfaces.js';
import { isPromiseLike } from '../protocol/promises.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { observableOf } from '../sources/observable.js';
import type { Delivery } from './message.js';

/** Answers each message by the outcome of `fn`. A stream that `fn` returns is read within the run. */
export function processEach(
  name: string,
  messages: Source<Delivery>,
  fn: (message: Delivery, context: TaskContext) => unknown,
  concurrency: number,
): Source<never> {
  return operator<Delivery, never>(name, messages, (out, upstream) => {
    const running = new Set<Call>();
    upstream.request(concurrency);
    out.onClose(() => abortAll(running));

    function next(message: Delivery): void {
      const call = new Call(out.run);
      running.add(call);

      function finish(): void {
        call.settle();
        running.delete(call);
        if (upstream.closed) out.drain();
        else upstream.request(1);
      }

      function succeed(): void {
        message.ackSoon();
        finish();
      }

      function fail(error: unknown): void {
        call.settle();
        if (out.closed) reportLost(failure(error));
        else proceed(out, message.retryOrDeadLetter(error), finish);
      }

      function follow(result: unknown): void {
        if (out.closed) call.settle();
        if (isLazy(result)) listen(out, toSource(name, result), { next() {}, complete: succeed, error: fail });
        else succeed();
      }

      try {
        const result = fn(message, call);
        if (!isPromiseLike(result)) return follow(result);
        Promise.resolve(result)
          .then((value) => wake(out, follow, value))
          .catch((error: unknown) => wake(out, fail, error));
      } catch (error) {
        fail(error);
      }
    }

    return {
      next,
      ended: () => out.drain(),
      pull() {
        if (upstream.closed && running.size === 0) out.end(upstream.takeEnding());
      },
    };
  });
}

/** Whether `result` does nothing until it is read, so that its message would be acknowledged unprocessed. */
function isLazy(result: unknown): result is FlowableInput<unknown> {
  if (typeof result !== 'object' || result === null) return false;
  const isGenerator = Symbol.iterator in result && 'next' in result;
  const isPublisher = typeof (result as Partial<Publisher<unknown>>).subscribe === 'function';
  return isPublisher || isGenerator || Symbol.asyncIterator in result || observableOf(result) !== undefined;
}
