import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import type { Seeker } from '../../sources/seekable.js';
import { digest } from './digest.js';

/** How many items have been read, and their hash. */
interface RereadPlace {
  readonly count: number;
  readonly hash: number;
}

/** Seeks in any source, by reading it again. `changed` makes the error for items that are not those of last time. */
export function rereading<T>(source: Source<T>, changed: (how: string) => Error): Seeker<T, RereadPlace> {
  return {
    open(from = { count: 0, hash: 0 }) {
      const passed = { count: 0, hash: 0 };
      const done = from.count.toLocaleString('en');
      const items = operator<T, T>('resumable', source, (out, upstream) => ({
        start: () => upstream.requestUpTo(from.count),
        request: (n) => upstream.request(n),
        next(item) {
          passed.hash = digest(passed.hash, item);
          if (++passed.count > from.count) return out.push(item);
          out.discard(item);
          if (passed.count === from.count && passed.hash !== from.hash) {
            throw changed(`its first ${done} items are not those that have been worked on`);
          }
        },
        complete() {
          if (passed.count < from.count)
            throw changed(`it has ended before the ${done} items that have been worked on`);
          out.complete();
        },
      }));
      return { items, placeAfter: () => ({ ...passed }) };
    },
  };
}
