import * as check from '../protocol/checks.js';
import { disposable } from '../protocol/disposable.js';
import type { Scheduler } from '../protocol/interfaces.js';
import { macrotask } from '../schedulers/real-time.js';

/**
 * Runs each task just before the browser next paints, once its delay has passed. A hidden page does not paint.
 * @example Flowable.interval(0, { scheduler: animationFrame }).subscribe(draw);
 */
export const animationFrame: Scheduler = {
  now: macrotask.now,
  schedule(task, delay = 0) {
    check.callback('schedule', task, 'the task');
    check.duration('schedule', delay, 'the delay');
    if (typeof requestAnimationFrame !== 'function') {
      throw new TypeError('animationFrame: there is no requestAnimationFrame here. Use Schedulers.macrotask.');
    }
    const handle = disposable();

    function awaitFrame(): void {
      const frame = requestAnimationFrame(() => {
        handle.disposed = true;
        task();
      });
      handle.onDispose = () => cancelAnimationFrame(frame);
    }

    if (delay === 0) {
      awaitFrame();
    } else {
      const timer = macrotask.schedule(awaitFrame, delay);
      handle.onDispose = () => timer.dispose();
    }
    return handle;
  },
};
