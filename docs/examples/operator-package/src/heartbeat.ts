import type { Publisher, Scheduler } from 'millrace';
import { operator, Timer } from 'millrace/kit';

export interface HeartbeatOptions {
  /** Default: millrace's default scheduler. */
  scheduler?: Scheduler;
}

/**
 * Adds `beat` whenever a subscriber has waited `period` milliseconds for an item.
 * @example Flowable.timer(250).compose(heartbeat(100, 'ping')); // → 'ping', 'ping', 0
 * @remarks Requests one item at a time. Holds one, if a beat has used up the demand that it was requested for.
 */
export function heartbeat<B>(period: number, beat: B, { scheduler }: HeartbeatOptions = {}) {
  if (!(period > 0 && period < Infinity)) {
    throw new RangeError(`heartbeat: the period must be a number of milliseconds above 0, but is ${period}.`);
  }
  return <T>(source: Publisher<T>): Publisher<T | B> =>
    operator<T, T | B>('heartbeat', source, (out, upstream) => {
      const timer = new Timer(out, scheduler);

      function emit(item: T | B): void {
        timer.stop();
        out.push(item);
        out.drain();
      }

      return {
        next: emit,
        pull() {
          if (!out.ready) return;
          if (!timer.running) timer.start(period, () => emit(beat));
          upstream.requestUpTo(1);
        },
      };
    });
}
