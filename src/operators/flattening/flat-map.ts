import { Failures } from '../../kit/failures.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import { LONGEST_STRIDE } from '../../kit/pauses.js';
import { Sequence } from '../../kit/sequence.js';
import type { Source } from '../../kit/source.js';
import type { Temperature } from '../../kit/temperature.js';
import type { Traits } from '../../kit/traits.js';
import { MergeQueue } from '../combining/merge-queue.js';
import { innerOf, upcomingOf } from './inner.js';
import { DEFAULT_CONCURRENCY, type FlatMapper, type MergeOptions } from './options.js';

export function flatMap<T, R>(name: string, source: Source<T>, fn: FlatMapper<T, R>, options: MergeOptions): Source<R> {
  const { concurrency = DEFAULT_CONCURRENCY, prefetch = DEFAULT_PREFETCH, delayError } = options;
  const adjustable = options.concurrency === undefined;
  return operator<T, R>(name, source, (out, upstream) => {
    const upcoming = (): Temperature => (upstream.closed ? 'cold' : upcomingOf(out, source));
    const traits: Traits & { concurrency: number } = (out.traits = {
      intake: upstream,
      concurrency,
      adjustable,
      upcoming,
    });
    const failures = new Failures(out, delayError);
    let active = 0;
    let index = 0;
    const inners = new MergeQueue(out, prefetch, () => {
      active--;
      advance();
    });

    function advance(): void {
      if (!upstream.closed) {
        if (traits.concurrency !== Infinity) upstream.requestUpTo(traits.concurrency - active);
        // Without a limit, it is items left waiting that hold new inner streams back.
        else if (inners.size < DEFAULT_PREFETCH) upstream.prefetch(DEFAULT_PREFETCH);
      } else if (active === 0) failures.finish();
    }

    function follow(inner: Source<R>, endTask: (() => void) | undefined): void {
      // An array or a range that is all wanted passes in long stretches, and none of it is held.
      const passes = inner instanceof Sequence && inners.size === 0 && out.demand === Infinity;
      const input = inners.open<R>(passes ? Math.max(prefetch, LONGEST_STRIDE) : prefetch);
      function complete(): void {
        inners.ended(input);
        endTask?.();
      }
      out.attach(inner, input.link, {
        next: (item) => inners.accept(input, item),
        slice: (cursor) => inners.acceptSlice(input, cursor),
        complete,
        error(error) {
          failures.add(error);
          complete();
        },
      });
      advance();
    }

    function next(item: T): void {
      const inner = innerOf(out, item, fn(item, index++));
      const endTask = traits.onTask?.(item);
      active++;
      if (!(inner instanceof Sequence && inners.size === 0 && inner.pushAll(out))) return follow(inner, endTask);
      active--;
      if (upstream.outstanding === 0) advance();
      endTask?.();
    }

    return {
      next,
      loop(cursor) {
        for (let item; (item = upstream.read(cursor)) !== null;) next(item);
      },
      complete: advance,
      error(error) {
        failures.add(error);
        advance();
      },
      start: advance,
      pull() {
        inners.pull();
        if (traits.concurrency === Infinity) advance();
      },
    };
  });
}
