import { Heap } from '../collections/heap.js';
import * as check from '../protocol/checks.js';
import { disposable, type Handle } from '../protocol/disposable.js';
import type { Disposable, Scheduler } from '../protocol/interfaces.js';
import { letNewRunsCatchUp } from '../run/new-runs.js';

interface Entry {
  readonly time: number;
  readonly order: number;
  readonly task: () => unknown;
  readonly handle: Handle;
}

/**
 * Virtual time, which starts at 0 and moves only when told to. Tasks due at the same time run in the
 * order in which they were scheduled.
 *
 * @example
 * const scheduler = new TestScheduler();
 * const ticks = Flowable.interval(100, { scheduler }).test();
 * scheduler.advanceTimeBy(250);
 * ticks.assertValues(0, 1);
 */
export class TestScheduler implements Scheduler {
  private readonly entries = new Heap<Entry>((a, b) => a.time - b.time || a.order - b.order);
  private time = 0;
  private scheduled = 0;
  private pending = 0;

  /** How many tasks have neither run nor been disposed. */
  get pendingTasks(): number {
    return this.pending;
  }

  now(): number {
    return this.time;
  }

  schedule(task: () => unknown, delay = 0): Disposable {
    check.callback('schedule', task, 'the task');
    const time = this.time + check.duration('schedule', delay, 'the delay');
    const handle = disposable(() => this.pending--);
    this.pending++;
    this.entries.push({ time, order: this.scheduled++, task, handle });
    return handle;
  }

  /** Moves time on by `ms`, running the tasks that fall due. With 0, runs those that are due now. */
  advanceTimeBy(ms: number): void {
    this.advanceTimeTo(this.time + check.duration('advanceTimeBy', ms));
  }

  /** Moves time on to `time`, running the tasks that fall due. */
  advanceTimeTo(time: number): void {
    if (check.duration('advanceTimeTo', time, 'the time') < this.time) {
      check.refuse('advanceTimeTo', 'the time', `a number from ${this.time}, since time cannot go back`, time);
    }
    letNewRunsCatchUp();
    while (this.entries.size > 0 && this.entries.peek().time <= time) {
      const entry = this.entries.pop();
      if (entry.handle.disposed) continue;
      entry.handle.dispose();
      this.time = entry.time;
      entry.task();
    }
    this.time = Math.max(this.time, time);
  }
}
