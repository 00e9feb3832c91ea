import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { Claims } from './claims.js';
import type { Batch, Cutter } from './cutters.js';

/** Arrays of `size` items, the common case, with exact demand and nothing between the item and the array. */
export function buffer<T>(source: Source<T>, size: number): Source<T[]> {
  return operator<T, T[]>('buffer', source, (out, upstream) => {
    let items: T[] = [];
    out.batches = true;
    out.holds(() => items);

    function flush(): void {
      const batch = items;
      items = [];
      out.push(batch);
    }

    return {
      request: (n) => upstream.request(n * size),
      next(item) {
        if (items.push(item) === size) flush();
      },
      slice(cursor) {
        while (cursor.fill(items, size)) flush();
      },
      complete() {
        if (items.length > 0) flush();
        out.complete();
      },
    };
  });
}

/** Arrays as `cutter` cuts them. The source is read only while an array is wanted. */
export function bufferBy<T>(name: string, source: Source<T>, cutter: Cutter<NoInfer<T>>): Source<T[]> {
  const step = cutter.weighs ? 1 : Math.min(cutter.size ?? Infinity, DEFAULT_PREFETCH);
  return operator<T, T[]>(name, source, (out, upstream) => {
    const unfinished = new Set<T[]>();
    const claims = out.onDiscard && new Claims<T>(out);
    let cut: (item: T) => void;
    out.batches = true;

    function emit(items: T[]): void {
      if (out.closed || !unfinished.delete(items)) return;
      claims?.pass(items);
      out.push(items);
    }

    function newBatch(): Batch<T> {
      const items: T[] = [];
      return {
        add(item) {
          claims?.hold(items);
          if (items.push(item) === 1) unfinished.add(items);
        },
        close: () => emit(items),
      };
    }

    function read(): void {
      if (out.demand === Infinity) upstream.requestUpTo(Infinity);
      else if (out.demand > 0 && upstream.outstanding === 0) upstream.request(step);
    }

    return {
      start: () => void (cut = cutter.start(out, newBatch)),
      request: read,
      next(item) {
        if (claims === undefined) cut(item);
        else claims.during(item, cut);
        if (upstream.outstanding === 0) read();
      },
      complete() {
        unfinished.forEach(emit);
        out.complete();
      },
    };
  });
}
