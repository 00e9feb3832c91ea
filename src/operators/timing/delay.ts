import { Queue } from '../../collections/queue.js';
import { markSplit } from '../../fusion/stages-of.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import { temperatureOf } from '../../kit/temperature.js';
import { Timer } from '../../kit/timer.js';
import type { Traits } from '../../kit/traits.js';
import { Trigger } from '../../kit/trigger.js';
import * as check from '../../protocol/checks.js';
import type { TimeOptions } from '../../schedulers/default.js';
import { toSource, type FlowableInput } from '../../sources/input.js';

export interface DelayOptions extends TimeOptions {
  /** How many items may be under way before it stops reading. Default: 65,536, or 128 if the wait is a function. */
  capacity?: number;
}

export const DELAY_OPTIONS = { scheduler: check.scheduler, capacity: check.limit };

export function delay<T>(source: Source<T>, ms: number, { scheduler, capacity = 65_536 }: DelayOptions): Source<T> {
  const delayed = operator<T, T>('delay', source, (out, upstream) => {
    const timer = new Timer(out, scheduler);
    const items = new Queue<T>();
    // When each item is due, and after them the ending.
    const times = new Queue<number>();
    out.holds(() => items);
    out.traits = { intake: upstream };

    function scheduleSignal(): void {
      times.push(timer.now() + ms);
      if (times.size === 1) timer.start(ms, deliver);
    }

    function deliver(): void {
      // A timer may fire a little early by the clock; what it was set for is due all the same.
      const now = Math.max(timer.now(), times.peek());
      for (let left = times.size; left > 0 && !out.closed && times.size > 0 && times.peek() <= now; left--) {
        times.shift();
        if (items.size > 0) out.push(items.shift());
        else out.end(upstream.takeEnding());
      }
      if (times.size > 0) timer.start(times.peek() - timer.now(), deliver);
      out.drain();
    }

    return {
      next(item) {
        items.push(item);
        scheduleSignal();
      },
      ended: scheduleSignal,
      pull: () => upstream.requestUpTo(Math.min(out.demand, capacity) - items.size),
    };
  });
  return markSplit(delayed, source);
}

/** Emits each item when the stream that `until` gives for it signals. */
export function delayEach<T>(
  source: Source<T>,
  until: (item: T) => FlowableInput<unknown>,
  { capacity = DEFAULT_PREFETCH }: DelayOptions,
): Source<T> {
  const delayed = operator<T, T>('delay', source, (out, upstream) => {
    const waiting = new Set<[T]>();
    out.holds(() => Array.from(waiting, ([item]) => item));
    out.traits = { intake: upstream };
    return {
      next(item) {
        const wait = toSource('delay', until(item));
        if (out.closed) return out.discard(item);
        const entry: [T] = [item];
        waiting.add(entry);
        new Trigger(out).start(wait, () => {
          waiting.delete(entry);
          out.push(item);
          out.drain();
        });
      },
      ended: () => out.drain(),
      pull() {
        if (upstream.ending === undefined) upstream.requestUpTo(capacity - waiting.size - Math.max(0, out.backlog));
        else if (waiting.size === 0) out.end(upstream.takeEnding());
      },
    };
  });
  return markSplit(delayed, source);
}

export function delaySubscription<T>(name: string, source: Source<T>, until: Source<unknown>): Source<T> {
  return producer<T>(name, (out) => {
    const switcher = new Switcher(out);
    const traits: Traits = (out.traits = { endsWithInput: true, upcoming: () => temperatureOf(source) });
    function subscribe(): void {
      traits.upcoming = undefined;
      switcher.switchTo(source);
    }
    return { start: () => new Trigger(out).start(until, subscribe), request: switcher.request };
  });
}
