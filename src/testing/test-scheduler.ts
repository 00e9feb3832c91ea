import { Heap } from '../collections/heap.js';
import { letNewRunsCatchUp } from '../kit/pauses.js';
import * as check from '../protocol/checks.js';
import { disposable, type Handle } from '../protocol/disposable.js';
import type { Disposable, Scheduler } from '../protocol/interfaces.js';

interface VirtualTask {
  readonly time: number;
  readonly order: number;
  /** Cleared on dispose: the entry stays in the heap until it is due, and must not keep its stream alive (3.13). */
  task: (() => unknown) | undefined;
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
  private readonly entries = new Heap<VirtualTask>((a, b) => a.time - b.time || a.order - b.order);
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
    const handle = disposable(() => {
      this.pending--;
      entry.task = undefined;
    });
    const entry: VirtualTask = { time, order: this.scheduled++, task, handle };
    this.pending++;
    this.entries.push(entry);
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
      const { time: due, task, handle } = this.entries.pop();
      if (task === undefined) continue;
      handle.dispose();
      this.time = due;
      task();
    }
    this.time = Math.max(this.time, time);
  }
}
