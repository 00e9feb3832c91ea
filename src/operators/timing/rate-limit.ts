import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import { scaleOf, WEIGH_OPTIONS, type Scale, type WeighOptions } from '../../kit/weight.js';
import { TIME_OPTIONS, type TimeOptions } from '../../schedulers/default.js';
import { RateWindow } from '../../schedulers/rate.js';

export interface RateLimitOptions<T> extends TimeOptions, WeighOptions<T> {}

export const RATE_LIMIT_OPTIONS = { ...TIME_OPTIONS, ...WEIGH_OPTIONS };

export function rateLimit<T>(
  source: Source<T>,
  count: number,
  period: number,
  options: RateLimitOptions<T>,
): Source<T> {
  const { weigh, scheduler } = options;
  const scale = weigh && scaleOf('rateLimit', { weigh, maxWeight: count });
  if (scale !== undefined) return limitWeight(source, scale, period, options);
  return operator<T, T>('rateLimit', source, (out, upstream) => {
    out.traits = { endsWithInput: true };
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

/** A weight is known only when its item has come, so here the item waits, and not the request. */
function limitWeight<T>(source: Source<T>, scale: Scale<T>, period: number, { scheduler }: TimeOptions): Source<T> {
  return operator<T, T>('rateLimit', source, (out, upstream) => {
    out.traits = { endsWithInput: true };
    const recent = new RateWindow(scale.maxWeight, period);
    const timer = new Timer(out, scheduler);
    const waiting: T[] = [];
    let weight = 0;
    out.holds(() => waiting);

    function passOrWait(): void {
      const now = timer.now();
      const wait = recent.wait(now, weight);
      if (wait > 0) return timer.start(wait, () => out.drain());
      recent.record(now, weight);
      out.push(waiting.pop() as T);
    }

    return {
      next(item) {
        weight = scale.weigh(item);
        if (out.closed) return out.discard(item);
        waiting.push(item);
        out.drain();
      },
      ended: () => out.drain(),
      pull() {
        if (waiting.length > 0 && out.ready && !timer.running) passOrWait();
        if (waiting.length > 0 || out.closed) return;
        if (upstream.closed) out.end(upstream.takeEnding());
        else if (out.ready) upstream.requestUpTo(1);
      },
    };
  });
}
