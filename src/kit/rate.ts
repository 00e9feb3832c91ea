import { Queue } from './queue.js';

/** Allows at most `count` events in any stretch of `period` milliseconds. */
export class RateWindow {
  private readonly times = new Queue<number>();

  constructor(
    private readonly count: number,
    private readonly period: number,
  ) {}

  /** How long from `now` until another event is allowed. */
  wait(now: number): number {
    while (this.times.size > 0 && this.times.peek() + this.period <= now) this.times.shift();
    return this.times.size < this.count ? 0 : this.times.peek() + this.period - now;
  }

  record(now: number): void {
    if (this.count !== Infinity) this.times.push(now);
  }
}
