import { Load } from '../collections/load.js';
import { Queue } from '../collections/queue.js';

/** Allows events that weigh at most `limit` together in any stretch of `period` milliseconds. */
export class RateWindow {
  private readonly events = new Queue<{ time: number; weight: number }>();
  private readonly load: Load;

  constructor(
    private readonly limit: number,
    private readonly period: number,
  ) {
    this.load = new Load(limit);
  }

  /** 0 if an event is allowed `now`, or else how long it is until the oldest one stops counting. */
  wait(now: number, weight = 1): number {
    const { events, load, period } = this;
    while (events.size > 0 && events.peek().time + period <= now) load.remove(events.shift().weight);
    return load.fits(weight) ? 0 : events.peek().time + period - now;
  }

  record(now: number, weight = 1): void {
    if (this.limit === Infinity || weight === 0) return;
    this.events.push({ time: now, weight });
    this.load.add(weight);
  }
}
