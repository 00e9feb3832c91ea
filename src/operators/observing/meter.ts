import { watchResult } from '../../kit/callbacks.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import * as check from '../../protocol/checks.js';
import { cleanUp } from '../../protocol/hooks.js';
import type { TimeOptions } from '../../schedulers/default.js';

export interface MeterReading {
  /** Items so far. */
  readonly count: number;
  /** Items a second since the previous reading; in the last reading, over the whole stream. */
  readonly rate: number;
  /** Milliseconds since the subscription. */
  readonly elapsed: number;
  /** Items that have been requested and have not come. */
  readonly demand: number;
  /** `'source'` while there is demand, `'consumer'` while there is none, and `'nothing'` in the last reading. */
  readonly waitingFor: 'source' | 'consumer' | 'nothing';
  /** Whether this is the last reading: the stream has completed, failed or been cancelled. */
  readonly done: boolean;
}

export interface MeterOptions extends TimeOptions {
  /** Milliseconds between readings. Default: 1000. */
  every?: number;
}

export const METER_OPTIONS = { every: check.period, scheduler: check.scheduler };

/** A synchronous stream keeps timers from firing, so the clock is also read after this many items. */
export const CLOCK_INTERVAL = 256;

export function meter<T>(source: Source<T>, report: (reading: MeterReading) => void, options: MeterOptions): Source<T> {
  const { every = 1000, scheduler } = options;
  return operator<T, T>('meter', source, (out) => {
    const timer = new Timer(out, scheduler);
    const start = { time: timer.now(), count: 0 };
    let previous = start;
    let count = 0;

    function read(done: boolean): void {
      const time = timer.now();
      const since = done ? start : previous;
      const rate = time > since.time ? ((count - since.count) * 1000) / (time - since.time) : 0;
      const demand = done ? 0 : out.demand;
      const waitingFor = done ? 'nothing' : demand > 0 ? 'source' : 'consumer';
      previous = { time, count };
      watchResult(out, report({ count, rate, elapsed: time - start.time, demand, waitingFor, done }));
    }

    function tick(): void {
      timer.start(every, tick);
      read(false);
    }

    out.onClose(() => cleanUp(() => read(true)));
    return {
      start: () => timer.start(every, tick),
      next(item) {
        count++;
        out.push(item);
        if (count % CLOCK_INTERVAL === 0 && !out.closed && timer.now() - previous.time >= every) out.attempt(tick);
      },
    };
  });
}
