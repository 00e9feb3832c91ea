import { operator } from '../../kit/operator.js';
import { RateWindow } from '../../kit/rate.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import type { TimeOptions } from '../../schedulers/default.js';

export function rateLimit<T>(source: Source<T>, count: number, period: number, { scheduler }: TimeOptions): Source<T> {
  return operator<T, T>('rateLimit', source, (out, upstream) => {
    const recent = new RateWindow(count, period);
    const timer = new Timer(out, scheduler);
    return {
      next(item) {
        recent.record(timer.now());
        out.push(item);
        out.drain();
      },
      // One at a time: an item that was allowed when it was requested is still allowed when it comes.
      pull() {
        if (!out.ready || upstream.outstanding > 0 || timer.running) return;
        const wait = recent.wait(timer.now());
        if (wait > 0) timer.start(wait, () => out.drain());
        else upstream.request(1);
      },
    };
  });
}
