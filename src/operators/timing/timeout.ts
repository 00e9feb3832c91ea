import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import { Trigger } from '../../kit/trigger.js';
import { TimeoutError } from '../../protocol/errors.js';

/** Streams whose first signal means that time is up. */
export interface Deadlines<T> {
  readonly first: Source<unknown>;
  readonly after: (item: T) => Source<unknown>;
  /** The limit in words, for the error. */
  readonly described: string;
}

export function timeout<T, R>(
  source: Source<T>,
  deadlines: Deadlines<T>,
  fallback: Source<R> | undefined,
): Source<T | R> {
  return producer<T | R>('timeout', (out) => {
    const switcher = new Switcher(out);
    const trigger = new Trigger(out);
    trigger.onSilence = true;
    let expired = false;

    function expire(): void {
      expired = true;
      if (fallback === undefined)
        return out.error(new TimeoutError(`timeout: ${source.name} gave no signal ${deadlines.described}.`));
      switcher.stop();
      out.cleanups.after(() => switcher.switchTo(fallback));
    }

    function next(item: T): void {
      trigger.stop();
      out.push(item);
      if (!out.closed) out.attempt(() => trigger.start(deadlines.after(item), expire));
    }

    return {
      request: switcher.request,
      start() {
        trigger.start(deadlines.first, expire);
        if (!expired) switcher.switchTo(source, { next });
      },
    };
  });
}
