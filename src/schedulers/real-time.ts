import { disposable } from '../kit/disposable.js';
import { Queue } from '../kit/queue.js';
import * as check from '../protocol/checks.js';
import { raiseUncaught } from '../protocol/hooks.js';
import type { Scheduler } from '../protocol/interfaces.js';

/** How long a stream may hold the event loop before timers and I/O get a turn, in milliseconds. */
export const TIME_SLICE = 5;

/** `setTimeout` takes anything longer for one millisecond. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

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

/** Runs tasks in order, in turns that `nextTurn` grants and that last about `slice` milliseconds. */
function inTurns(nextTurn: (turn: () => void) => void, slice: number): (run: () => void) => void {
  const tasks = new Queue<() => void>();
  let active = false;
  function turn(): void {
    const deadline = performance.now() + slice;
    do tasks.shift()();
    while (tasks.size > 0 && performance.now() < deadline);
    active = tasks.size > 0;
    if (active) nextTurn(turn);
  }
  return (run) => {
    tasks.push(run);
    if (active) return;
    active = true;
    nextTurn(turn);
  };
}

function nextMacrotask(turn: () => void): void {
  if (typeof setImmediate === 'function') return void setImmediate(turn);
  // Browsers hold nested timeouts back by 4 ms, and messages not at all.
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    turn();
  };
  port2.postMessage(undefined);
}

export const trampoline = realTime(inTurns((turn) => turn(), Infinity));
export const microtask = realTime((run) => void Promise.resolve().then(run));
export const macrotask = realTime(inTurns(nextMacrotask, TIME_SLICE));
