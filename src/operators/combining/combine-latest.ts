import { Failures } from '../../kit/failures.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import type { DropOptions } from '../../kit/overflow.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import type { JoinOptions } from '../flattening/options.js';
import { Confluence } from './confluence.js';
import type { Combiner } from './zip.js';

export function combineLatest<R>(
  name: string,
  sources: readonly Source<unknown>[],
  combine: Combiner<R>,
  options: JoinOptions,
): Source<R> {
  const { prefetch = DEFAULT_PREFETCH, delayError } = options;
  return producer<R>(name, (out) => {
    if (sources.length === 0) return out.complete();
    const latest: unknown[] = sources.map(() => undefined);
    const failures = new Failures(out, delayError);
    let silent = sources.length;
    let active = sources.length;
    const combinations = new Confluence(out, prefetch, () => --active === 0 && failures.finish());

    function follow(source: Source<unknown>, at: number): void {
      const tributary = combinations.open();
      let heard = false;
      // A source that ends without an item leaves nothing to combine.
      const complete = (): void => (heard ? combinations.ended(tributary) : failures.finish());
      out.attach(source, tributary.link, {
        next(item) {
          latest[at] = item;
          if (!heard) silent--;
          heard = true;
          if (silent > 0) return combinations.replenish(tributary);
          combinations.accept(tributary, latest.length === 2 ? combine(latest[0], latest[1]) : combine(...latest));
        },
        complete,
        error(error) {
          failures.add(error);
          complete();
        },
      });
    }

    return { start: () => sources.forEach(follow), pull: () => combinations.pull() };
  });
}

export function withLatestFrom<T, U, R>(
  source: Source<T>,
  other: Source<U>,
  combine: (item: T, latest: U) => R,
  { onDrop }: DropOptions<T>,
): Source<R> {
  return operator<T, R>('withLatestFrom', source, (out, upstream) => {
    let heard = false;
    let latest: U;
    function hear(item: U): void {
      heard = true;
      latest = item;
    }
    return {
      start: () => out.connect(other, Infinity, { next: hear, complete() {} }),
      next(item) {
        if (heard) return out.push(combine(item, latest));
        onDrop?.(item);
        upstream.request(1);
      },
    };
  });
}
