import type { Disposable, Scheduler } from '../protocol/interfaces.js';
import type { Outlet } from './outlet.js';
import { afterPause, clockOf, spend } from './pauses.js';

/** An operator's alarm clock. It holds one task at a time, and stops when the stream ends. */
export class Timer {
  private readonly scheduler: Scheduler;
  private pending: { handle?: Disposable } | undefined = undefined;
  private lastBeat = -Infinity;

  constructor(
    private readonly out: Outlet<unknown>,
    scheduler?: Scheduler,
  ) {
    this.scheduler = clockOf(out, scheduler);
    out.onClose(() => this.stop());
  }

  get running(): boolean {
    return this.pending !== undefined;
  }

  now(): number {
    return this.scheduler.now();
  }

  /** Runs `task` after `delay`, in place of any task still waiting. If it throws, the stream fails. */
  start(delay: number, task: () => void): void {
    this.stop();
    if (this.out.closed) return;
    // Marked before it is scheduled, since a scheduler may run the task at once.
    const pending: { handle?: Disposable } = (this.pending = {});
    const run = (): void => {
      if (this.pending !== pending) return;
      this.pending = undefined;
      this.out.attempt(task);
    };
    const wake = (): void => {
      // On the microtask scheduler, timers can spin too.
      spend(this.out, 1);
      afterPause(this.out, run);
    };
    pending.handle = this.scheduler.schedule(wake, Math.max(0, delay));
  }

  /** Runs `task` at the next multiple of `period` since `origin`, unless a task is already waiting. */
  startOnBeat(origin: number, period: number, task: () => void): void {
    if (this.running) return;
    const now = this.now();
    let delay = period - ((now - origin) % period);
    // A timer may fire a little early by the clock; its beat must not come a second time.
    if (now + delay < this.lastBeat + period / 2) delay += period;
    this.start(delay, () => {
      this.lastBeat = now + delay;
      task();
    });
  }

  stop(): void {
    this.pending?.handle?.dispose();
    this.pending = undefined;
  }
}
