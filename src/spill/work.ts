import type { Behaviour, Outlet } from '../kit/outlet.js';
import { afterPause } from '../kit/pauses.js';

export const PAUSE = Symbol('pause');

/**
 * Steps that run at once for as long as they can. They yield a promise to wait for it, `PAUSE` to wait for the
 * run's next turn, and nothing to wait for the next signal or request. Unlike an async function, they cost nothing
 * when there is no need to wait, and a cancel simply leaves them.
 */
export type Work<Result = void> = Generator<Promise<unknown> | typeof PAUSE | undefined, Result, void>;

/** Does the work on an outlet's behalf, and completes the stream after it. */
export function perform(out: Outlet<unknown>, steps: Work): Behaviour {
  let work: Work | undefined = steps;
  let waiting = false;
  out.onClose(() => (work = undefined));

  function resume(): void {
    waiting = false;
    out.drain();
  }

  function fail(error: unknown): void {
    // Closing the file fails what is under way on it, and nobody needs that any more.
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
