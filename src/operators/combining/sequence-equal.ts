import { immediate } from '../../kit/callbacks.js';
import { Inlet } from '../../kit/inlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { same } from '../filtering/filter.js';
import type { PrefetchOptions } from '../flattening/options.js';

export interface SequenceEqualOptions<T> extends PrefetchOptions {
  /** Default: as `Set` compares. */
  equals?: (a: T, b: T) => boolean;
}

export function sequenceEqual<T>(
  a: Source<T>,
  b: Source<T>,
  { equals = same, prefetch }: SequenceEqualOptions<T>,
): Source<boolean> {
  return producer<boolean>('sequenceEqual', (out) => {
    const left = new Inlet<T>(out, { prefetch, failFast: true });
    const right = new Inlet<T>(out, { prefetch, failFast: true });

    function answer(equal: boolean): void {
      out.push(equal);
      out.complete();
    }

    return {
      start() {
        left.connect(a);
        right.connect(b);
      },
      pull() {
        while (!out.closed && left.hasNext() && right.hasNext()) {
          if (!immediate(out.name, 'predicate', equals(left.next(), right.next()))) answer(false);
        }
        if (left.exhausted && right.exhausted) answer(true);
        else if ((left.exhausted && right.hasNext()) || (right.exhausted && left.hasNext())) answer(false);
      },
    };
  });
}
