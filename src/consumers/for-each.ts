import { Queue } from '../collections/queue.js';
import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import { operator } from '../kit/operator.js';
import type { Source } from '../kit/source.js';
import { Discarding } from '../operators/observing/discards.js';
import { isPromiseLike } from '../protocol/promises.js';

/**
 * Calls `fn` for each item, waiting for any promise that it returns, and emits nothing. It asks for one
 * item at a time, and for ever larger batches as long as `fn` has nothing to wait for.
 */
export function forEach<T>(source: Source<T>, fn: (item: T, index: number) => unknown): Source<never> {
  return operator<T, never>('forEach', source, (out, upstream) => {
    const held = new Queue<T>();
    let index = 0;
    let batch = 1;
    let waiting = false;
    let resuming = false;
    // Its queue is the consumer's, but whoever has put `doOnDiscard` last expects it to be covered.
    if (source instanceof Discarding) source.watch(out);
    out.holds(() => held);

    function visit(item: T): void {
      const result = fn(item, index++);
      if (result === undefined || !isPromiseLike(result)) return;
      waiting = true;
      batch = 1;
      Promise.resolve(result).then(wake, (error) => out.error(error));
    }

    function resume(): void {
      waiting = false;
      out.drain();
    }

    const wake = (): void => out.run.wake(resume, undefined);

    function askForMore(): void {
      if (waiting || upstream.outstanding > 0) return;
      const n = batch;
      batch = Math.min(2 * n, DEFAULT_PREFETCH);
      upstream.request(n);
    }

    return {
      next(item) {
        if (waiting || held.size > 0 || resuming) return held.push(item);
        visit(item);
        askForMore();
      },
      ended: () => out.drain(),
      pull() {
        resuming = true;
        while (held.size > 0 && !waiting && !out.closed && !out.spend()) visit(held.shift());
        resuming = false;
        if (waiting || out.closed || held.size > 0) return;
        if (upstream.ending === undefined) askForMore();
        else out.end(upstream.takeEnding());
      },
    };
  });
}
