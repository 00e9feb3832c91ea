import { operator } from '../../kit/operator.js';
import { overflowing, type OverflowOptions } from '../../kit/overflow.js';
import { reduceOnPromise } from '../../kit/reducers.js';
import type { Source } from '../../kit/source.js';
import { WeighedBacklog } from '../../kit/weighed-backlog.js';
import { scaleOf, type WeightOptions } from '../../kit/weight.js';

export function onBackpressure<T>(
  name: string,
  source: Source<T>,
  options: OverflowOptions<T> & WeightOptions<T>,
): Source<T> {
  const scale = scaleOf(name, options);
  return operator<T, T>(name, source, (out, upstream) => {
    upstream.request(Infinity);
    return { next: overflowing(out, options, scale && new WeighedBacklog(out, scale)) };
  });
}

/** Folds the items that find no demand into one, which `begin` makes of the first. */
export function onBackpressureReduce<T, A>(
  source: Source<T>,
  begin: (item: T) => A,
  reduce: (accumulator: A, item: T) => A,
): Source<A> {
  return operator<T, A>('onBackpressureReduce', source, (out, upstream) => {
    let holding = false;
    let held: A;
    out.holds(() => (holding ? [held] : []));
    upstream.request(Infinity);

    function flush(): void {
      if (!holding) return;
      holding = false;
      out.push(held);
    }

    return {
      next(item) {
        if (!holding) held = begin(item);
        else held = held instanceof Promise ? (reduceOnPromise(out.name, reduce, held, item) as A) : reduce(held, item);
        if (out.closed) return out.discard(holding ? item : held);
        holding = true;
        if (out.demand > 0) flush();
      },
      request: () => void (out.demand > 0 && flush()),
      ended() {
        flush();
        out.end(upstream.takeEnding());
      },
    };
  });
}
