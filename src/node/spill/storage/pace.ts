import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 5;
/** The clock is read after this many bytes, and an entry counts as at least `STEP`. */
const BETWEEN_READINGS = 64 * 1024;
const STEP = 4 * 1024;

/** Tells long work when to give way to the event loop. */
export class Pace {
  spent = false;
  private since = performance.now();
  private credit = BETWEEN_READINGS;
  private pausing: Promise<void> | undefined = undefined;

  /** Counts a step over `size` bytes, and says whether the slice of time is spent. */
  step(size: number): boolean {
    if ((this.credit -= STEP + size) > 0) return this.spent;
    this.credit = BETWEEN_READINGS;
    return (this.spent = performance.now() - this.since > SLICE_MS);
  }

  pause(): Promise<void> {
    return (this.pausing ??= setImmediate().then(() => {
      this.pausing = undefined;
      this.spent = false;
      this.since = performance.now();
    }));
  }
}
