import { ignore } from '../protocol/promises.js';
import { LONGEST_TIMEOUT } from '../schedulers/real-time.js';

// Taken at once, since fake timers that a test installs later would make a grace last for ever.
const [startTimer, stopTimer] = [setTimeout, clearTimeout];

/** Resolves with true when `work` has settled, or with false after `ms` milliseconds. */
export function settlesWithin(ms: number, work: PromiseLike<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = startTimer(resolve, Math.min(ms, LONGEST_TIMEOUT), false);
    void Promise.resolve(work)
      .catch(ignore)
      .then(() => (stopTimer(timer), resolve(true)));
  });
}
