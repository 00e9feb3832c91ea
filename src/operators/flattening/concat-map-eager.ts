import { Queue } from '../../collections/queue.js';
import { Failures } from '../../kit/failures.js';
import { Inlet } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import type { Temperature } from '../../kit/temperature.js';
import type { Traits } from '../../kit/traits.js';
import { innerOf, upcomingOf } from './inner.js';
import { DEFAULT_CONCURRENCY, type FlatMapper, type MergeOptions } from './options.js';

export function concatMapEager<T, R>(
  name: string,
  source: Source<T>,
  fn: FlatMapper<T, R>,
  options: MergeOptions,
): Source<R> {
  const { concurrency = DEFAULT_CONCURRENCY, prefetch, delayError } = options;
  return operator<T, R>(name, source, (out, upstream) => {
    const inners = new Queue<Inlet<R>>();
    const waitsFor = (): object[] => (inners.size > 0 ? [inners.peek().link] : []);
    const upcoming = (): Temperature => (upstream.closed ? 'cold' : upcomingOf(out, source));
    const traits: Traits = (out.traits = { intake: upstream, concurrency, waitsFor, upcoming });
    const failures = new Failures(out, delayError);
    let index = 0;
    upstream.request(concurrency);
    return {
      next(item) {
        const inner = innerOf(out, item, fn(item, index++));
        const endTask = traits.onTask?.(item);
        function onSignal(): void {
          out.drain();
          if (inlet.link.closed) endTask?.();
        }
        const inlet = new Inlet<R>(out, { prefetch, failFast: !delayError, onSignal });
        inners.push(inlet);
        inlet.connect(inner);
      },
      complete: () => out.drain(),
      error(error) {
        failures.add(error);
        out.drain();
      },
      pull() {
        while (inners.size > 0) {
          const inner = inners.peek();
          while (inner.hasNext() && out.ready) out.push(inner.next());
          if (!inner.exhausted) return traits.onWait?.();
          const { failed, error } = inners.shift().takeEnding();
          if (failed) failures.add(error);
          upstream.request(1);
        }
        if (upstream.closed) failures.finish();
      },
    };
  });
}
