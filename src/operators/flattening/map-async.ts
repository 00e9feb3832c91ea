import { COMPLETED, discard, failure, type Ending } from '../../kit/ending.js';
import { Failures } from '../../kit/failures.js';
import { operator } from '../../kit/operator.js';
import { Abortable, type Awaitable, type TaskContext } from '../../kit/promises.js';
import { Queue } from '../../kit/queue.js';
import type { Source } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import type { DelayErrorOptions } from './options.js';

export interface MapAsyncContext extends TaskContext {
  readonly index: number;
}

export type AsyncMapper<T, R> = (item: T, context: MapAsyncContext) => Awaitable<R>;

export interface MapAsyncOptions extends DelayErrorOptions {
  /** How many calls may be running or waiting to be delivered. Default: 1. */
  concurrency?: number;
  /** With `false`, results come as they are ready. Default: true. */
  ordered?: boolean;
}

export const MAP_ASYNC_OPTIONS = { concurrency: check.limit, ordered: check.flag, delayError: check.flag };

class Call<R> extends Abortable implements MapAsyncContext {
  ending: Ending | undefined = undefined;
  result: R | undefined = undefined;

  constructor(readonly index: number) {
    super();
  }
}

export function mapAsync<T, R>(
  name: string,
  source: Source<T>,
  fn: AsyncMapper<T, R>,
  options: MapAsyncOptions,
): Source<R> {
  const { concurrency = 1, ordered = true, delayError } = options;
  return operator<T, R>(name, source, (out, upstream) => {
    // Calls stand in `line` in the order of delivery: from their start if ordered, or else once settled.
    const line = new Queue<Call<R>>();
    const unplaced = new Set<Call<R>>();
    const failures = new Failures(out, delayError);
    let index = 0;
    upstream.request(concurrency);

    out.onRelease(() => {
      while (line.size > 0) unplaced.add(line.shift());
      for (const call of unplaced) {
        if (call.ending === undefined) call.abort();
        else discard(call.ending);
      }
    });

    function settle(call: Call<R>, ending: Ending, result?: R): void {
      if (out.closed) return discard(ending);
      call.ending = ending;
      call.result = result;
      if (ending.failed && !delayError) upstream.cancel();
      if (!ordered) {
        unplaced.delete(call);
        if (ending.failed && !delayError) return out.end(ending);
        line.push(call);
      }
      if (line.peek() === call) out.drain();
    }

    return {
      next(item) {
        const call = new Call<R>(index++);
        if (ordered) line.push(call);
        else unplaced.add(call);
        try {
          Promise.resolve(fn(item, call)).then(
            (result) => settle(call, COMPLETED, result),
            (error) => settle(call, failure(error)),
          );
        } catch (error) {
          settle(call, failure(error));
        }
      },
      ended: () => out.drain(),
      pull() {
        while (line.size > 0) {
          const { ending, result } = line.peek();
          if (ending === undefined || !(ending.failed || out.ready)) return;
          line.shift();
          if (ending.failed) failures.add(ending.error);
          else out.push(result as R);
          upstream.request(1);
        }
        if (!out.closed && upstream.closed && unplaced.size === 0) failures.finish(upstream.takeEnding());
      },
    };
  });
}
