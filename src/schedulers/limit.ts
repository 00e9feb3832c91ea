import { Queue } from '../collections/queue.js';
import * as check from '../protocol/checks.js';
import { disposable, type Handle } from '../protocol/disposable.js';
import { raiseUncaught } from '../protocol/hooks.js';
import type { Disposable, Scheduler } from '../protocol/interfaces.js';
import { isPromiseLike } from '../protocol/promises.js';
import { inContext } from './context.js';
import { isVirtual } from './default.js';
import { LANES, type Lane, type Laned } from './lanes.js';
import { RateWindow } from './rate.js';

export interface LimitOptions {
  /** How many tasks may be under way. A task that returns a promise is under way until that settles. */
  concurrency?: number;
  /** How many tasks may start in any one `period`. */
  rate?: number;
  /** Default: 1000. */
  period?: number;
  /** With `'end'`, a task counts against `rate` while it is under way and for a `period` after. Default: `'start'`. */
  countFrom?: 'start' | 'end';
}

interface DueTask {
  readonly task: () => unknown;
  readonly handle: Handle;
  readonly place: number;
  readonly number: number;
}

const LIMIT_OPTIONS = {
  concurrency: check.limit,
  rate: check.limit,
  period: check.period,
  countFrom: check.oneOf('start', 'end'),
};

export function limit(scheduler: Scheduler, options: LimitOptions): Scheduler {
  check.scheduler('limit', scheduler);
  check.options('limit', check.present('limit', options, 'the options'), LIMIT_OPTIONS);
  const { concurrency = Infinity, rate = Infinity, period = 1000 } = options;
  const fromEnd = options.countFrom === 'end';
  const mostUnderWay = fromEnd ? Math.min(concurrency, rate) : concurrency;
  const counted = new RateWindow(rate, period);
  /** The tasks that are due, by how deep they lie within streams that hold places. A step lies deeper than any. */
  const due = new Map<number, Queue<DueTask>>();
  /** How many places are held, by depth. */
  const held = new Map<number, number>();
  let arrivals = 0;
  let turnBooked = false;
  let turn: Disposable | undefined;

  function underWay(depth: number): number {
    let total = 0;
    for (const [at, count] of held) if (at >= depth) total += count;
    return total;
  }

  // A stream cannot end without its steps and its inner streams, so its own place must not keep them waiting.
  const hasRoom = (depth: number): boolean => underWay(depth) < mostUnderWay;

  /** The queue of the oldest task that there is room for. */
  function nextInLine(): Queue<DueTask> | undefined {
    let next: Queue<DueTask> | undefined;
    for (const [depth, queue] of due) {
      while (queue.size > 0 && queue.peek().handle.disposed) queue.shift();
      if (queue.size === 0) due.delete(depth);
      else if (hasRoom(depth) && (next === undefined || queue.peek().number < next.peek().number)) next = queue;
    }
    return next;
  }

  const wait = (): number => counted.wait(scheduler.now(), fromEnd ? underWay(0) + 1 : 1);

  function bookTurn(): void {
    const next = nextInLine();
    if (due.size === 0) {
      turn?.dispose();
      turnBooked = false;
    } else if (!turnBooked && next !== undefined) {
      turnBooked = true;
      const booked = scheduler.schedule(takeTurn, wait());
      if (!booked.disposed) turn = booked;
    }
  }

  function takeTurn(): void {
    turnBooked = false;
    const next = nextInLine();
    if (next === undefined || wait() > 0) return bookTurn();
    const { task, handle, place } = next.shift();
    handle.disposed = true;
    if (!fromEnd) counted.record(scheduler.now());
    held.set(place, (held.get(place) ?? 0) + 1);
    function leave(): void {
      held.set(place, held.get(place)! - 1);
      if (fromEnd) counted.record(scheduler.now());
      bookTurn();
    }
    let result: unknown;
    try {
      result = task();
    } finally {
      if (!isPromiseLike(result)) leave();
      else {
        void Promise.resolve(result).catch(raiseUncaught).then(leave);
        bookTurn();
      }
    }
  }

  /** A way in for tasks that wait at `depth`, and then hold a place at `place`. */
  function entrance(depth: number, place: number): Scheduler {
    return {
      ...(isVirtual(scheduler) && { virtual: true }),
      now: () => scheduler.now(),
      schedule(task, delay = 0) {
        check.callback('schedule', task, 'the task');
        const handle = disposable();
        const waiting = scheduler.schedule(() => {
          if (!due.has(depth)) due.set(depth, new Queue());
          due.get(depth)!.push({ task: inContext(task), handle, place, number: arrivals++ });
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

  const steps = entrance(Infinity, Infinity);
  const limited: Laned = {
    ...entrance(0, Infinity),
    [LANES]: (lane: Lane) => (lane === 'step' ? steps : entrance(lane, lane)),
  };
  return limited;
}
