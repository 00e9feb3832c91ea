import * as check from '../protocol/checks.js';
import { disposable } from '../protocol/disposable.js';
import { raiseUncaught } from '../protocol/hooks.js';
import type { Scheduler } from '../protocol/interfaces.js';
import { inContext } from './context.js';
import { inTurns, nextTurn, TIME_SLICE, type Defer } from './turns.js';

/** `setTimeout` takes anything longer for one millisecond. */
export const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Time since the epoch, by a clock that does not follow the wall clock's jumps. */
const now = (): number => performance.timeOrigin + performance.now();

/** A scheduler whose tasks without a delay go to `soon`, and the others to a timer. */
function realTime(soon: (run: () => void) => void): Scheduler {
  return {
    now,
    schedule(task, delay = 0) {
      check.callback('schedule', task, 'the task');
      check.duration('schedule', delay, 'the delay');
      let timeout: ReturnType<typeof setTimeout> | undefined;
      const handle = disposable(() => clearTimeout(timeout));
      const run = (): void => {
        if (handle.disposed) return;
        handle.disposed = true;
        try {
          task();
        } catch (error) {
          raiseUncaught(error);
        }
      };
      const wait = (ms: number): void => {
        const tooLong = ms > LONGEST_TIMEOUT;
        timeout = tooLong ? setTimeout(() => wait(ms - LONGEST_TIMEOUT), LONGEST_TIMEOUT) : setTimeout(run, ms);
      };
      if (delay > 0) wait(Math.ceil(delay));
      else soon(run);
      return handle;
    },
  };
}

/** Tasks that share a turn would otherwise all have the context of the first. */
function sharing(currentDefer: () => Defer, slice: number): (run: () => void) => void {
  const inTurn = inTurns(currentDefer, slice);
  return (run) => inTurn(inContext(run));
}

const atOnce: Defer = (turn) => turn();

export const trampoline = realTime(sharing(() => atOnce, Infinity));
export const microtask = realTime((run) => void Promise.resolve().then(run));
export const macrotask = realTime(sharing(nextTurn, TIME_SLICE));
