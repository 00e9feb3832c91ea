import { operator } from '../../kit/operator.js';
import { dropping, overflowing } from '../../kit/overflow.js';
import { clockOf } from '../../kit/pauses.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import { listen, Trigger } from '../../kit/trigger.js';
import { Latest, type SampleOptions, type ThrottleOptions } from './latest.js';

/** Emits an item once `quiet(item)` has signalled with no newer item in between. */
export function debounce<T>(
  source: Source<T>,
  quiet: (item: T) => Source<unknown>,
  { onDrop }: ThrottleOptions<T>,
): Source<T> {
  return operator<T, T>('debounce', source, (out, upstream) => {
    const latest = new Latest(out, onDrop);
    const trigger = new Trigger(out);
    trigger.onSilence = true;
    upstream.request(Infinity);
    return {
      next(item) {
        latest.set(item);
        try {
          trigger.start(quiet(item), latest.emit);
        } catch (error) {
          latest.error(error);
        }
      },
      error: latest.error,
      complete: () => latest.complete(true),
    };
  });
}

/** Emits the newest item at each beat of a period, or at each item of another stream. */
export function sample<T>(
  name: string,
  source: Source<T>,
  beat: number | Source<unknown>,
  options: SampleOptions<T>,
): Source<T> {
  return operator<T, T>(name, source, (out, upstream) => {
    const latest = new Latest(out, options.onDrop);
    const timer = new Timer(out, options.scheduler);
    const origin = timer.now();
    const complete = (): void => latest.complete(options.emitLast);
    upstream.request(Infinity);
    return {
      start() {
        if (typeof beat !== 'number') listen(out, beat, { next: latest.emit, error: latest.error, complete });
      },
      next(item) {
        latest.set(item);
        if (typeof beat === 'number') timer.startOnBeat(origin, beat, latest.emit);
      },
      error: latest.error,
      complete,
    };
  });
}

export function throttleFirst<T>(
  source: Source<T>,
  period: number,
  { scheduler, onDrop }: ThrottleOptions<T>,
): Source<T> {
  return operator<T, T>('throttleFirst', source, (out, upstream) => {
    const clock = clockOf(out, scheduler);
    const push = overflowing(out, { overflow: 'latest', onDrop });
    const drop = dropping(out, onDrop);
    let opensAt = -Infinity;
    upstream.request(Infinity);
    return {
      next(item) {
        const now = clock.now();
        if (now < opensAt) return drop(item);
        opensAt = now + period;
        push(item);
      },
    };
  });
}

export function throttleLatest<T>(source: Source<T>, period: number, options: SampleOptions<T>): Source<T> {
  return operator<T, T>('throttleLatest', source, (out, upstream) => {
    const latest = new Latest(out, options.onDrop);
    const timer = new Timer(out, options.scheduler);
    upstream.request(Infinity);

    function emitAndWait(): void {
      if (!latest.waiting) return;
      timer.start(period, emitAndWait);
      latest.emit();
    }

    return {
      next(item) {
        latest.set(item);
        if (!timer.running) emitAndWait();
      },
      error: latest.error,
      complete: () => latest.complete(options.emitLast),
    };
  });
}
