import type { Behaviour, Outlet } from '../kit/outlet.js';
import { afterPause } from '../kit/pauses.js';

export const PAUSE = Symbol('pause');

/**
 * Yields a promise to wait for it, `PAUSE` to wait for the run's next turn, and nothing to wait for a signal or
 * request. Unlike an async function it stays synchronous while it can, and a cancel simply abandons it.
 */
export type Coroutine<Result = void> = Generator<Promise<unknown> | typeof PAUSE | undefined, Result, void>;

/** Drives a coroutine from the outlet's `pull`, and completes the stream when it returns. */
export function runCoroutine(out: Outlet<unknown>, steps: Coroutine): Behaviour {
  let work: Coroutine | undefined = steps;
  let waiting = false;
  out.onClose(() => (work = undefined));

  function resume(): void {
    waiting = false;
    out.drain();
  }

  function fail(error: unknown): void {
    // Closing the file fails its pending reads and writes, which nobody needs after the end.
    if (!out.closed) out.error(error);
  }

  return {
    pull() {
      if (waiting || work === undefined) return;
      const step = work.next();
      if (step.done) return out.complete();
      waiting = step.value !== undefined;
      if (step.value === PAUSE) afterPause(out, resume);
      else step.value?.then(resume, fail);
    },
  };
}
