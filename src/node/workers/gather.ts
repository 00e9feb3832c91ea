import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { Timer } from '../../kit/timer.js';
import { macrotask } from '../../schedulers/real-time.js';

/** Arrays of `size()` items, or of as many as have come by the next turn of the event loop. */
export function gather<T>(name: string, source: Source<T>, size: () => number): Source<T[]> {
  return operator<T, T[]>(name, source, (out, upstream) => {
    const timer = new Timer(out, macrotask);
    let items: T[] = [];
    out.batches = true;
    out.holds(() => items);

    function flush(): void {
      const batch = items;
      items = [];
      timer.stop();
      if (batch.length > 0) out.push(batch);
    }

    function flushIfWanted(): void {
      if (out.demand === 0) return;
      flush();
      out.drain();
    }

    return {
      next(item) {
        if (items.push(item) === 1 || upstream.outstanding === 0) out.drain();
      },
      ended() {
        flush();
        out.end(upstream.takeEnding());
      },
      pull() {
        if (out.demand > 0 && items.length >= size()) flush();
        if (out.demand > 0 && items.length > 0 && !timer.running) timer.start(0, flushIfWanted);
        upstream.requestUpTo(size() - items.length);
      },
    };
  });
}
