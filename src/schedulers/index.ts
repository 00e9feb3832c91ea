import { limit } from './limit.js';
import { macrotask, microtask, trampoline } from './real-time.js';

/** Where and when tasks run. On all of them, a task with a delay waits on a timer. */
export const Schedulers = {
  /** Runs a task at once, or after the task that is running. */
  trampoline,
  /** Runs a task before the event loop's next turn, so timers and I/O have to wait. */
  microtask,
  /** Runs tasks in slices of about 5 ms, with timers and I/O in between. The default. */
  macrotask,
  /**
   * Wraps a scheduler so that it starts tasks no faster, and no more at a time, than the options allow.
   * Under `subscribeOn`, a task is under way until its stream ends.
   *
   * @example
   * const database = Schedulers.limit(Schedulers.macrotask, { concurrency: 4 });
   */
  limit,
};
