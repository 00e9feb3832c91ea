import { nextTurn, TIME_SLICE } from '../schedulers/turns.js';

// Taken at once, since fake timers that a test installs later must not hold up a paused run.
export const deferTurn = nextTurn();
export const now: () => number = performance.now.bind(performance);

/** Tests set this to make every run that may pause do so at each step. */
export const slicing = { forced: false };

/** How many steps a run takes before it first looks at the clock. */
export const FIRST_STRIDE = 8;

/** Short enough that a compiled loop has run to its end before it is optimised, which spares it a second try. */
export const LONGEST_STRIDE = 4096;

/** The time between two looks that strides are fitted to, in milliseconds. Short, since cheap steps may turn costly. */
const BETWEEN_LOOKS = 0.03;

/** Until a run has paused once, a stride counts for at most this, so that one hiccup does not pause a short run. */
const FIRST_STRIDES_COUNT = 2;

/** A run that nobody awaits is expected to be synchronous, and must spin for this long to prove otherwise. */
const FIRST_SPIN = 50;

/** When this many runs have used up their slices in one turn of the event loop, all others wait for the next. */
const SLICES_PER_TURN = 3;

/** How many runs have used up their slices in this turn. */
let usedSlices = 0;

/** A count that goes up whenever a task that is given to `defer` has had its turn. */
function counter(defer: (task: () => void) => unknown, onAdvance?: () => void): () => number {
  let count = 0;
  let booked = false;
  function advance(): void {
    count++;
    booked = false;
    onAdvance?.();
  }
  return () => {
    if (!booked) defer(advance);
    booked = true;
    return count;
  };
}

export const afterStack = (task: () => void): unknown => Promise.resolve().then(task);

const turns = counter(deferTurn, () => (usedSlices = 0));
const stacks = counter(afterStack);

export function firstStride(awaited: boolean): number {
  if (slicing.forced) return 0;
  return !awaited ? 8 * FIRST_STRIDE : usedSlices < SLICES_PER_TURN ? FIRST_STRIDE : 1;
}

/** A run's share of the thread: how long it has gone on since the event loop last had a turn. */
export class Slice {
  /** How many steps to take before the next look. */
  stride = FIRST_STRIDE;
  private lookedAt = 0;
  private used = 0;
  private turn = -1;
  private stack = -1;
  /** The last turn in which it was used up. */
  private usedUpIn = -1;

  /**
   * Looks at the clock. A run that is not `awaited` uses up its slice only by spinning on microtasks. One that is
   * `catchingUp` gets a whole slice even in a crowded turn, since its caller would only resume it again.
   */
  isUsedUp(awaited: boolean, catchingUp: boolean): boolean {
    if (slicing.forced) return ((this.stride = 1), awaited);
    const { lookedAt, turn, stack } = this;
    const elapsed = (this.lookedAt = now()) - lookedAt;
    const crowded = awaited && !catchingUp && usedSlices >= SLICES_PER_TURN;
    const first = this.usedUpIn < 0;
    this.turn = turns();
    if (!awaited) this.stack = stacks();
    if (this.turn !== turn) return ((this.used = 0), crowded);
    const counts = awaited || this.stack !== stack;
    const growth = counts ? Math.min(2, BETWEEN_LOOKS / elapsed) : 4;
    this.stride = Math.min(Math.ceil(this.stride * growth), LONGEST_STRIDE) | 0;
    if (!counts) return false;
    this.used += first ? Math.min(elapsed, FIRST_STRIDES_COUNT) : elapsed;
    if (this.used < (first && !awaited ? FIRST_SPIN : TIME_SLICE)) return crowded;
    if (this.usedUpIn !== turn) usedSlices++;
    this.usedUpIn = turn;
    this.used = 0;
    return true;
  }
}
