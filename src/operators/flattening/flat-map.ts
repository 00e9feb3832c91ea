import { Failures } from '../../kit/failures.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import { Sequence } from '../../kit/sequence.js';
import type { Source } from '../../kit/source.js';
import type { Shape } from '../../run/shape.js';
import { LONGEST_STRIDE } from '../../run/slice.js';
import { Confluence } from '../combining/confluence.js';
import { innerOf } from './inner.js';
import { DEFAULT_CONCURRENCY, type FlatMapper, type MergeOptions } from './options.js';

export function flatMap<T, R>(name: string, source: Source<T>, fn: FlatMapper<T, R>, options: MergeOptions): Source<R> {
  const { concurrency = DEFAULT_CONCURRENCY, prefetch = DEFAULT_PREFETCH, delayError } = options;
  const adjustable = options.concurrency === undefined;
  return operator<T, R>(name, source, (out, upstream) => {
    const shape: Shape & { concurrency: number } = (out.shape = { intake: upstream, concurrency, adjustable });
    const failures = new Failures(out, delayError);
    let active = 0;
    let index = 0;
    const inners = new Confluence(out, prefetch, () => {
      active--;
      advance();
    });

    function advance(): void {
      if (!upstream.closed) {
        if (shape.concurrency !== Infinity) upstream.requestUpTo(shape.concurrency - active);
        // Without a limit, it is items left waiting that hold new inner streams back.
        else if (inners.size < DEFAULT_PREFETCH) upstream.prefetch(DEFAULT_PREFETCH);
      } else if (active === 0) failures.finish();
    }

    function follow(inner: Source<R>, endTask: (() => void) | undefined): void {
      // An array or a range that is all wanted passes in long stretches, and none of it is held.
      const passes = inner instanceof Sequence && inners.size === 0 && out.demand === Infinity;
      const tributary = inners.open<R>(passes ? Math.max(prefetch, LONGEST_STRIDE) : prefetch);
      function complete(): void {
        inners.ended(tributary);
        endTask?.();
      }
      out.attach(inner, tributary.link, {
        next: (item) => inners.accept(tributary, item),
        slice: (cursor) => inners.acceptSlice(tributary, cursor),
        complete,
        error(error) {
          failures.add(error);
          complete();
        },
      });
      advance();
    }

    return {
      next(item) {
        const inner = innerOf(out, item, fn(item, index++));
        const endTask = shape.onTask?.(item);
        active++;
        if (!(inner instanceof Sequence && inners.size === 0 && out.pushAll(inner))) return follow(inner, endTask);
        active--;
        if (upstream.outstanding === 0) advance();
        endTask?.();
      },
      complete: advance,
      error(error) {
        failures.add(error);
        advance();
      },
      start: advance,
      pull() {
        inners.pull();
        if (shape.concurrency === Infinity) advance();
      },
    };
  });
}
