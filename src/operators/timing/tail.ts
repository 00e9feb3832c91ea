import { Queue } from '../../collections/queue.js';
import { operator } from '../../kit/operator.js';
import { dropping } from '../../kit/overflow.js';
import { clockOf } from '../../kit/pauses.js';
import type { Source } from '../../kit/source.js';
import type { ThrottleOptions } from './latest.js';
import type { Timed } from './stamps.js';

/** Emits either the items of a stream's last `ms` milliseconds, its tail, or those before, and drops the others. */
export function splitByAge<T>(
  name: string,
  source: Source<T>,
  ms: number,
  keep: 'head' | 'tail',
  { scheduler, onDrop }: ThrottleOptions<T>,
): Source<T> {
  return operator<T, T>(name, source, (out, upstream) => {
    const clock = clockOf(out, scheduler);
    const recent = new Queue<Timed<T>>();
    const emit = (item: T): void => out.push(item);
    const drop = dropping(out, onDrop);
    const [toHead, toTail] = keep === 'head' ? [emit, drop] : [drop, emit];
    out.holds(() => Array.from(recent, ({ value }) => value));
    out.traits = { endsWithInput: true, needsInput: true };

    function releaseOlderThan(time: number, receive: (item: T) => void): void {
      while (recent.size > 0 && recent.peek().time <= time && !out.closed) receive(recent.shift().value);
    }

    return {
      pull: () => upstream.requestUpTo(keep === 'tail' ? Infinity : out.demand),
      next(value) {
        const time = clock.now();
        recent.push({ value, time });
        releaseOlderThan(time - ms, toHead);
        out.drain();
      },
      complete() {
        releaseOlderThan(clock.now() - ms, toHead);
        releaseOlderThan(Infinity, toTail);
        out.complete();
      },
    };
  });
}
