import { Failures } from '../../kit/failures.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import { Sequence } from '../../kit/sequence.js';
import type { Source } from '../../kit/source.js';
import { flattenedBy, usualConcurrency } from '../batching/splitting.js';
import { Confluence } from '../combining/confluence.js';
import { innerOf } from './inner.js';
import type { FlatMapper, MergeOptions } from './options.js';

export function flatMap<T, R>(name: string, source: Source<T>, fn: FlatMapper<T, R>, options: MergeOptions): Source<R> {
  const { concurrency = usualConcurrency(source), prefetch = DEFAULT_PREFETCH, delayError } = options;
  return operator<T, R>(name, flattenedBy(source, name, concurrency), (out, upstream) => {
    const failures = new Failures(out, delayError);
    let active = 0;
    let index = 0;
    const inners = new Confluence(out, prefetch, () => {
      active--;
      advance();
    });

    function advance(): void {
      if (!upstream.closed) {
        if (concurrency !== Infinity) upstream.requestUpTo(concurrency - active);
        // Without a limit, it is items left waiting that hold new inner streams back.
        else if (inners.size < DEFAULT_PREFETCH) upstream.prefetch(DEFAULT_PREFETCH);
      } else if (active === 0) failures.finish();
    }

    function follow(inner: Source<R>): void {
      const tributary = inners.open<R>();
      out.attach(inner, tributary.link, {
        next: (item) => inners.accept(tributary, item),
        slice: (cursor) => inners.acceptSlice(tributary, cursor),
        complete: () => inners.ended(tributary),
        error(error) {
          failures.add(error);
          inners.ended(tributary);
        },
      });
      advance();
    }

    return {
      next(item) {
        const inner = innerOf(out, item, fn(item, index++));
        active++;
        if (!(inner instanceof Sequence && inners.size === 0 && out.pushAll(inner))) return follow(inner);
        active--;
        if (upstream.outstanding === 0) advance();
      },
      complete: advance,
      error(error) {
        failures.add(error);
        advance();
      },
      start: advance,
      pull() {
        inners.pull();
        if (concurrency === Infinity) advance();
      },
    };
  });
}
