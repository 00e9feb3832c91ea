import { Failures } from '../../kit/failures.js';
import { Inlet } from '../../kit/inlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import type { JoinOptions } from '../flattening/options.js';

/** Makes one item out of one from each of several streams. */
export type Combiner<R> = (...items: unknown[]) => R;

export function zip<R>(
  name: string,
  sources: readonly Source<unknown>[],
  combine: Combiner<R>,
  options: JoinOptions,
): Source<R> {
  const { prefetch, delayError } = options;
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

    function rowIsReady(): boolean {
      let ready = true;
      for (const inlet of inlets) if (!inlet.hasNext()) ready = false;
      return ready;
    }

    return {
      start: () => inlets.forEach((inlet, at) => inlet.connect(sources[at])),
      pull() {
        while (rowIsReady() && out.ready) {
          // The usual pair is spared an array.
          out.push(inlets.length === 2 ? combine(first.next(), second.next()) : combine(...inlets.map(takeNext)));
        }
        if (inlets.some(isExhausted)) finish();
      },
    };
  });
}

const takeNext = (inlet: Inlet<unknown>): unknown => inlet.next();
const isExhausted = (inlet: Inlet<unknown>): boolean => inlet.exhausted;
