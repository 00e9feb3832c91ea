import { itemAt } from '../../kit/cursor.js';
import { Failures } from '../../kit/failures.js';
import { DEFAULT_PREFETCH, Inlet } from '../../kit/inlet.js';
import { producer } from '../../kit/producer.js';
import { Sequence } from '../../kit/sequence.js';
import type { Source } from '../../kit/source.js';
import type { Traits } from '../../kit/traits.js';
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
  const { prefetch = DEFAULT_PREFETCH, delayError } = options;
  /** An inlet with more than this, held or requested, is far from running low. */
  const low = prefetch / 4;
  const [a, b] = sources;
  const isPair = sources.length === 2;
  if (isPair && a instanceof Sequence && b instanceof Sequence) return zipByIndex(name, a, b, combine);
  return producer<R>(name, (out) => {
    if (sources.length === 0) return out.complete();
    const inlets = sources.map(
      (_, at) => new Inlet(out, { prefetch, failFast: !delayError, onSignal: () => note(at) }),
    );
    /** The inlets before this one have an item for the next row. Going on from here keeps many inlets linear. */
    let filled = 0;
    let anyExhausted = false;
    const [first, second] = inlets;
    const traits: Traits = (out.traits = {
      waitsFor: () => inlets.filter(({ size }) => size === 0).map(({ link }) => link),
    });
    /** Whether a row is with `combine`, whose side effects must neither overtake it nor end the stream before it. */
    let combining = false;

    function note(at: number): void {
      anyExhausted ||= inlets[at].exhausted;
      out.drain();
    }

    function hasRow(): boolean {
      while (filled < inlets.length && inlets[filled].size > 0) filled++;
      return filled === inlets.length;
    }

    function pushPair(x: unknown, y: unknown): void {
      combining = true;
      try {
        const row = combine(x, y);
        combining = false;
        out.push(row);
      } catch (error) {
        out.discard(x);
        out.discard(y);
        out.error(error);
      }
    }

    function finish(): void {
      const failures = new Failures(out, true);
      for (const inlet of inlets) {
        const ending = inlet.takeEnding();
        if (ending.failed) failures.add(ending.error);
      }
      failures.finish();
    }

    // The usual pair is spared a queue for the later item of a row, and an array for the row.
    function meetFirst(item: unknown): boolean {
      if (second.size === 0 || !out.ready || combining) return false;
      pushPair(item, second.next());
      afterMeeting(first, second);
      return true;
    }

    function meetSecond(item: unknown): boolean {
      if (first.size === 0 || !out.ready || combining) return false;
      pushPair(first.next(), item);
      afterMeeting(second, first);
      return true;
    }

    function afterMeeting(own: Inlet<unknown>, other: Inlet<unknown>): void {
      if (other.size > low && own.link.outstanding > low) return;
      if (other.exhausted) finish();
      other.replenish();
      own.replenish();
    }

    return {
      start: () =>
        inlets.forEach((inlet, at) => inlet.connect(sources[at], isPair ? [meetFirst, meetSecond][at] : undefined)),
      pull() {
        if (combining) return;
        let taken = isPair;
        if (isPair) filled = 0;
        while (hasRow() && out.ready) {
          filled = 0;
          taken = true;
          if (isPair) pushPair(first.next(), second.next());
          else out.push(combine(...inlets.map(takeNext)));
        }
        if (anyExhausted || (taken && inlets.some(isExhausted))) finish();
        else if (taken) for (const inlet of inlets) inlet.replenish();
        traits.onWait?.();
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

const takeNext = (inlet: Inlet<unknown>): unknown => inlet.next();
const isExhausted = (inlet: Inlet<unknown>): boolean => inlet.exhausted;
