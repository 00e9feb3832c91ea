import { Heap } from '../../collections/heap.js';
import { immediate } from '../../kit/callbacks.js';
import { Inlet } from '../../kit/inlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { naturalOrder, type Comparator } from '../folding/order.js';

export function mergeSorted<T>(
  sources: readonly Source<T>[],
  compare: Comparator<T> = naturalOrder,
  prefetch?: number,
): Source<T> {
  return producer<T>('mergeSorted', (out) => {
    const inlets = sources.map(() => new Inlet<T>(out, { prefetch, failFast: true }));
    const heads = new Heap<number>(
      (a, b) => immediate(out.name, 'comparator', compare(inlets[a].peek(), inlets[b].peek())) || a - b,
    );
    /** The streams whose next item must be known before any can be called the least. */
    const awaited = [...inlets.keys()];
    return {
      start: () => inlets.forEach((inlet, at) => inlet.connect(sources[at])),
      pull() {
        while (!out.closed) {
          const at = awaited.at(-1);
          if (at === undefined) {
            if (heads.size === 0) return out.complete();
            if (!out.ready) return;
            awaited.push(heads.pop());
            out.push(inlets[awaited[0]].next());
          } else if (inlets[at].hasNext()) heads.push(awaited.pop()!);
          else if (inlets[at].exhausted) awaited.pop();
          else return;
        }
      },
    };
  });
}
