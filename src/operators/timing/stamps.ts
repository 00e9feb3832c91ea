import { stage } from '../../fusion/fuse.js';
import type { Source } from '../../kit/source.js';
import { schedulerOr, type TimeOptions } from '../../schedulers/default.js';

/** An item and a time in milliseconds. */
export interface Timed<T> {
  readonly value: T;
  readonly time: number;
}

export function timestamp<T>(source: Source<T>, { scheduler }: TimeOptions): Source<Timed<T>> {
  return stage<T, Timed<T>>('timestamp', source, () => {
    const clock = schedulerOr(scheduler);
    return (value) => ({ value, time: clock.now() });
  });
}

export function timeInterval<T>(source: Source<T>, { scheduler }: TimeOptions): Source<Timed<T>> {
  return stage<T, Timed<T>>('timeInterval', source, () => {
    const clock = schedulerOr(scheduler);
    let last = clock.now();
    return (value) => {
      const previous = last;
      last = clock.now();
      return { value, time: last - previous };
    };
  });
}
