import { isSplit } from '../../fusion/stages-of.js';
import { failure } from '../../kit/ending.js';
import { Failures } from '../../kit/failures.js';
import { Inlet } from '../../kit/inlet.js';
import { producer } from '../../kit/producer.js';
import { Sequence } from '../../kit/sequence.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import type { Temperature } from '../../kit/temperature.js';
import type { Traits } from '../../kit/traits.js';
import { innerOf, upcomingOf } from './inner.js';
import type { FlatMapper, JoinOptions } from './options.js';

export function concatMap<T, R>(
  name: string,
  source: Source<T>,
  fn: FlatMapper<T, R>,
  options: JoinOptions = {},
): Source<R> {
  // A window or group is taken only when the one before it has ended.
  const { prefetch = isSplit(source) ? 1 : 2, delayError } = options;
  return producer<R>(name, (out) => {
    const outer = new Inlet<T>(out, { prefetch });
    const switcher = new Switcher(out);
    const failures = new Failures(out, delayError);
    const upcoming = (): Temperature => (outer.exhausted ? 'cold' : upcomingOf(out, source));
    const traits: Traits = (out.traits = { intake: outer.link, concurrency: 1, upcoming, takeOneMore });
    let endTask: (() => void) | undefined;
    let active = false;
    let index = 0;

    // A `filter` above drops the groups that hold up the source only while something is requested.
    function takeOneMore(): boolean {
      const may = options.prefetch === undefined && !outer.link.closed && outer.link.outstanding + outer.size === 0;
      if (may) outer.link.request(1);
      return may;
    }

    function complete(): void {
      const ended = endTask;
      active = false;
      out.drain();
      ended?.();
    }

    function error(cause: unknown): void {
      failures.add(cause);
      complete();
    }

    function follow(item: T): void {
      let inner: Source<R>;
      try {
        inner = innerOf(out, item, fn(item, index++));
      } catch (thrown) {
        out.discard(item);
        throw thrown;
      }
      endTask = traits.onTask?.(item);
      if (inner instanceof Sequence && inner.pushAll(out)) return endTask?.();
      active = true;
      switcher.switchTo(inner, { complete, error });
    }

    return {
      start: () => outer.connect(source),
      request: switcher.request,
      pull() {
        try {
          while (!active && !out.closed && outer.hasNext() && !out.spend()) follow(outer.next());
        } catch (thrown) {
          failures.finish(failure(thrown));
        }
        if (!active && outer.exhausted) failures.finish(outer.takeEnding());
      },
    };
  });
}
