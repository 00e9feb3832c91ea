import { disposable, type Handle } from '../kit/disposable.js';
import { isPromiseLike } from '../kit/promises.js';
import { Queue } from '../kit/queue.js';
import { RateWindow } from '../kit/rate.js';
import * as check from '../protocol/checks.js';
import { raiseUncaught } from '../protocol/hooks.js';
import type { Disposable, Scheduler } from '../protocol/interfaces.js';
import { inContext } from '../run/context.js';
import { isVirtual } from './default.js';

export interface LimitOptions {
  /** How many tasks may be under way. A task that returns a promise is under way until that settles. */
  concurrency?: number;
  /** How many tasks may start in any one `period`. */
  rate?: number;
  /** Default: 1000. */
  period?: number;
}

const LIMIT_OPTIONS = { concurrency: check.limit, rate: check.limit, period: check.period };

export function limit(scheduler: Scheduler, options: LimitOptions): Scheduler {
  check.scheduler('limit', scheduler);
  check.options('limit', check.present('limit', options, 'the options'), LIMIT_OPTIONS);
  const { concurrency = Infinity, rate = Infinity, period = 1000 } = options;
  const starts = new RateWindow(rate, period);
  const due = new Queue<{ task: () => unknown; handle: Handle }>();
  let underWay = 0;
  let turnBooked = false;
  let turn: Disposable | undefined;

  function bookTurn(): void {
    while (due.size > 0 && due.peek().handle.disposed) due.shift();
    if (due.size === 0) {
      turn?.dispose();
      turnBooked = false;
    } else if (!turnBooked && underWay < concurrency) {
      turnBooked = true;
      const booked = scheduler.schedule(takeTurn, starts.wait(scheduler.now()));
      if (!booked.disposed) turn = booked;
    }
  }

  function takeTurn(): void {
    turnBooked = false;
    if (due.size === 0 || starts.wait(scheduler.now()) > 0) return bookTurn();
    const { task, handle } = due.shift();
    handle.disposed = true;
    starts.record(scheduler.now());
    underWay++;
    let result: unknown;
    try {
      result = task();
    } finally {
      if (isPromiseLike(result)) Promise.resolve(result).catch(raiseUncaught).then(leave);
      else underWay--;
      bookTurn();
    }
  }

  function leave(): void {
    underWay--;
    bookTurn();
  }

  return {
    ...(isVirtual(scheduler) && { virtual: true }),
    now: () => scheduler.now(),
    schedule(task, delay = 0) {
      check.callback('schedule', task, 'the task');
      const handle = disposable();
      const waiting = scheduler.schedule(() => {
        due.push({ task: inContext(task), handle });
        bookTurn();
      }, delay);
      handle.onDispose = () => {
        waiting.dispose();
        bookTurn();
      };
      return handle;
    },
  };
}
