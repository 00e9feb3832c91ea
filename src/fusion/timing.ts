import { gapFor, Stopwatch } from '../kit/graph/stopwatch.js';
import type { Callback } from './kinds.js';
import type { Slot } from './slot.js';

/** Times a chain's callbacks on a few of its items, for `inspect`. The others go by at full speed. */
export class Timing {
  readonly stopwatches = new Map<Slot, Stopwatch>();
  /** How many more items may go by before one is timed. */
  untimed = 0;
  private gap = 1;

  constructor(slots: readonly Slot[]) {
    for (const slot of slots) if (slot.fn !== undefined) this.stopwatches.set(slot, new Stopwatch());
  }

  /** Times the callbacks that `pass` calls, which must take one item along the plain path. */
  sample(pass: () => void): void {
    const { stopwatches, gap } = this;
    const originals = new Map<Slot, Callback>();
    let taken = 0;
    for (const [slot, stopwatch] of stopwatches) {
      const { fn } = slot;
      originals.set(slot, fn);
      const timed: Callback = (...args) => {
        const result = stopwatch.time(gap, () => fn(...args));
        taken += stopwatch.latest;
        return result;
      };
      slot.fn = timed;
    }
    try {
      pass();
    } finally {
      for (const [slot, fn] of originals) slot.fn = fn;
    }
    this.gap = Math.min(2 * gap, gapFor(taken));
    this.untimed = this.gap - 1;
  }
}
