import { itemAt } from '../../kit/cursor.js';
import { Failures } from '../../kit/failures.js';
import { Inlet } from '../../kit/inlet.js';
import { producer } from '../../kit/producer.js';
import { Sequence } from '../../kit/sequence.js';
import type { Source } from '../../kit/source.js';
import { defer } from '../../sources/defer.js';
import { range } from '../../sources/simple.js';
import type { JoinOptions } from '../flattening/options.js';
import { map } from '../transforming/stages.js';

/** Makes one item out of one from each of several streams. */
export type Combiner<R> = (...items: unknown[]) => R;

export function zip<R>(
  name: string,
  sources: readonly Source<unknown>[],
  combine: Combiner<R>,
  options: JoinOptions,
): Source<R> {
  const { prefetch, delayError } = options;
  const [a, b] = sources;
  if (sources.length === 2 && a instanceof Sequence && b instanceof Sequence) return zipByIndex(name, a, b, combine);
  return producer<R>(name, (out) => {
    if (sources.length === 0) return out.complete();
    const inlets = sources.map(() => new Inlet<unknown>(out, { prefetch, failFast: !delayError }));
    const [first, second] = inlets;

    function finish(): void {
      const failures = new Failures(out, true);
      for (const inlet of inlets) {
        const ending = inlet.takeEnding();
        if (ending.failed) failures.add(ending.error);
      }
      failures.finish();
    }

    return {
      start: () => inlets.forEach((inlet, at) => inlet.connect(sources[at])),
      pull() {
        // The usual pair is spared an array for each row.
        if (inlets.length === 2) {
          while (first.size > 0 && second.size > 0 && out.ready) out.push(combine(first.next(), second.next()));
        } else {
          while (inlets.every(hasItem) && out.ready) out.push(combine(...inlets.map(takeNext)));
        }
        if (inlets.some(isExhausted)) finish();
        else for (const inlet of inlets) inlet.replenish();
      },
    };
  });
}

/** Two arrays or ranges need no queues, and are fused with what follows. */
function zipByIndex<R>(name: string, a: Sequence<unknown>, b: Sequence<unknown>, combine: Combiner<R>): Source<R> {
  const positions = defer(name, () => range(0, Math.min(a.length, b.length), 1));
  return map(name, positions, (at) => {
    const first = itemAt(a, at);
    const second = itemAt(b, at);
    return first === null || second === null ? (null as R) : combine(first, second);
  });
}

const hasItem = (inlet: Inlet<unknown>): boolean => inlet.size > 0;
const takeNext = (inlet: Inlet<unknown>): unknown => inlet.next();
const isExhausted = (inlet: Inlet<unknown>): boolean => inlet.exhausted;
