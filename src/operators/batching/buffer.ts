import { stopsAt } from '../../kit/cursor.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import type { Batch, Cutter } from './cutters.js';

/** Arrays of `size` items, the common case, with exact demand and nothing between the item and the array. */
export function buffer<T>(source: Source<T>, size: number): Source<T[]> {
  return operator<T, T[]>('buffer', source, (out, upstream) => {
    let items: T[] = [];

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
      // Spelled out, since a call for each item would add half to the time.
      slice(cursor) {
        const { items: array, first, step } = cursor.indexed;
        while (cursor.position < cursor.end) {
          const item = array === undefined ? ((first + cursor.position * step) as T) : array[cursor.position];
          if (stopsAt(array, cursor.position, item)) return;
          cursor.position++;
          if (items.push(item) === size) flush();
        }
      },
      complete() {
        if (items.length > 0) flush();
        out.complete();
      },
    };
  });
}

/** Arrays as `cutter` cuts them. The source is read only while an array is wanted. */
export function bufferBy<T>(name: string, source: Source<T>, cutter: Cutter): Source<T[]> {
  const step = Math.min(cutter.size ?? Infinity, DEFAULT_PREFETCH);
  return operator<T, T[]>(name, source, (out, upstream) => {
    const unfinished = new Set<T[]>();
    let cut: (item: T) => void;

    function newBatch(): Batch<T> {
      const items: T[] = [];
      return {
        add: (item) => void (items.push(item) === 1 && unfinished.add(items)),
        close: () => void (unfinished.delete(items) && out.push(items)),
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
        cut(item);
        if (upstream.outstanding === 0) read();
      },
      complete() {
        for (const items of unfinished) out.push(items);
        out.complete();
      },
    };
  });
}
