import { Failures } from '../../kit/failures.js';
import { operator } from '../../kit/operator.js';
import { dropping, type DropOptions } from '../../kit/overflow.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import type { Temperature } from '../../kit/temperature.js';
import type { Traits } from '../../kit/traits.js';
import { innerOf, upcomingOf } from './inner.js';
import type { DelayErrorOptions, FlatMapper } from './options.js';

export interface ExhaustOptions<T> extends DelayErrorOptions, DropOptions<T> {}

/** Runs one inner stream at a time. An item that comes meanwhile replaces it, or with `exhaust` is dropped. */
export function switchMap<T, R>(
  name: string,
  source: Source<T>,
  fn: FlatMapper<T, R>,
  { delayError, onDrop }: ExhaustOptions<T>,
  exhaust = false,
): Source<R> {
  return operator<T, R>(name, source, (out, upstream) => {
    const switcher = new Switcher(out);
    const failures = new Failures(out, delayError);
    const drop = dropping(out, onDrop);
    const upcoming = (): Temperature => (upstream.closed ? 'cold' : upcomingOf(out, source));
    const traits: Traits = { intake: upstream, concurrency: Infinity, endsWithInput: false, upcoming };
    // What drops items while it is busy must not have the source wait for it.
    if (!exhaust) out.traits = traits;
    let endTask: (() => void) | undefined;
    let active = false;
    let index = 0;
    upstream.request(Infinity);

    function finishIfIdle(): void {
      if (upstream.closed && !active) failures.finish();
    }

    function complete(): void {
      const ended = endTask;
      active = false;
      finishIfIdle();
      ended?.();
    }

    function error(cause: unknown): void {
      failures.add(cause);
      complete();
    }

    return {
      request: switcher.request,
      next(item) {
        if (active && exhaust) return drop(item);
        switcher.stop();
        endTask?.();
        active = false;
        const inner = innerOf(out, item, fn(item, index++));
        endTask = traits.onTask?.(item);
        active = true;
        switcher.switchTo(inner, { complete, error });
      },
      complete: finishIfIdle,
      error(cause) {
        failures.add(cause);
        finishIfIdle();
      },
    };
  });
}
