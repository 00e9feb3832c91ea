import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import { Timer } from '../kit/timer.js';
import type { TimeOptions } from '../schedulers/default.js';

export interface IntervalOptions extends TimeOptions {
  /** The time before the first item. Default: one period. */
  initialDelay?: number;
}

export function timer(delay: number, { scheduler }: TimeOptions): Source<number> {
  return producer<number>('timer', (out) => {
    new Timer(out, scheduler).start(delay, () => {
      out.push(0);
      out.complete();
    });
  });
}

export function interval(period: number, { initialDelay = period, scheduler }: IntervalOptions): Source<number> {
  return producer<number>('interval', (out) => {
    const clock = new Timer(out, scheduler);
    let due = clock.now() + initialDelay;
    let count = 0;
    let awaitsDemand = false;

    function tick(): void {
      awaitsDemand = out.demand === 0;
      if (awaitsDemand) return;
      // Counting from when the tick was due avoids drift; ticks that were missed are not made up for.
      const now = clock.now();
      due = (now - due < period ? due : now) + period;
      out.push(count++);
      clock.start(due - clock.now(), tick);
    }

    return {
      start: () => clock.start(initialDelay, tick),
      request() {
        if (!awaitsDemand) return;
        due = clock.now();
        tick();
      },
    };
  });
}
