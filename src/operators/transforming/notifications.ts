import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { refuse } from '../../protocol/checks.js';

/** A signal as a value. */
export type Notification<T> = { kind: 'next'; value: T } | { kind: 'error'; error: unknown } | { kind: 'complete' };

export function materialize<T>(source: Source<T>): Source<Notification<T>> {
  return operator<T, Notification<T>>('materialize', source, (out) => {
    function endWith(last: Notification<T>): void {
      out.push(last);
      out.complete();
    }
    return {
      next: (value) => out.push({ kind: 'next', value }),
      error: (error) => endWith({ kind: 'error', error }),
      complete: () => endWith({ kind: 'complete' }),
    };
  });
}

export function dematerialize<T>(source: Source<Notification<T>>): Source<T> {
  return operator<Notification<T>, T>('dematerialize', source, (out) => ({
    next(notification) {
      if (notification?.kind === 'next') out.push(notification.value);
      else if (notification?.kind === 'error') out.error(notification.error);
      else if (notification?.kind === 'complete') out.complete();
      else refuse('dematerialize', 'each item', "an object whose kind is 'next', 'error' or 'complete'", notification);
    },
  }));
}
