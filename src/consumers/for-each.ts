import { Queue } from '../collections/queue.js';
import { waitForCall } from '../kit/calls.js';
import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import { operator } from '../kit/operator.js';
import { wake } from '../kit/pauses.js';
import type { Source } from '../kit/source.js';
import type { Traits } from '../kit/traits.js';
import { Discarding } from '../operators/observing/discards.js';
import { isPromiseLike } from '../protocol/promises.js';

/**
 * Calls `fn` for each item, waiting for any promise that it returns, and emits nothing. It asks for one
 * item at a time, and for ever larger batches as long as `fn` has nothing to wait for. With `waitsOnCancel`, a cancel
 * waits for the call that is under way, within the grace.
 */
export function forEach<T>(
  source: Source<T>,
  fn: (item: T, index: number) => unknown,
  waitsOnCancel = false,
): Source<never> {
  return operator<T, never>('forEach', source, (out, upstream) => {
    const held = new Queue<T>();
    let index = 0;
    let batch = 1;
    /** Whether `fn` is running, or its promise is pending. */
    let calling = false;
    let onIdle: (() => void) | undefined;
    let resuming = false;
    // Its queue is the consumer's, but whoever has put `doOnDiscard` last expects it to be covered.
    if (source instanceof Discarding) source.watch(out);
    out.holds(() => held);
    const traits: Traits = (out.traits = { concurrency: 1 });
    let endTask: (() => void) | undefined;

    function visit(item: T): void {
      let pending = false;
      calling = true;
      endTask = traits.onTask?.(item);
      try {
        const result = fn(item, index++);
        if (result === undefined || !isPromiseLike(result)) return;
        Promise.resolve(result).then(onResolved, onRejected);
        pending = true;
        batch = 1;
      } finally {
        if (!pending) endCall();
      }
    }

    function endCall(): void {
      calling = false;
      endTask?.();
      onIdle?.();
    }

    function resume(): void {
      endCall();
      out.drain();
    }

    function onRejected(error: unknown): void {
      endCall();
      out.error(error);
    }

    const onResolved = (): void => wake(out, resume, undefined);

    function askForMore(): void {
      if (calling || upstream.outstanding > 0) return;
      const n = batch;
      batch = Math.min(2 * n, DEFAULT_PREFETCH);
      upstream.request(n);
    }

    return {
      next(item) {
        if (calling || held.size > 0 || resuming) return held.push(item);
        visit(item);
        askForMore();
      },
      ended: () => out.drain(),
      cancel() {
        if (calling && waitsOnCancel) out.onClose(() => waitForCall(out, new Promise((resolve) => (onIdle = resolve))));
      },
      pull() {
        resuming = true;
        while (held.size > 0 && !calling && !out.closed && !out.spend()) visit(held.shift());
        resuming = false;
        if (calling || out.closed || held.size > 0) return;
        if (upstream.ending === undefined) askForMore();
        else out.end(upstream.takeEnding());
      },
    };
  });
}
