/** How much work, in milliseconds, goes by between two calls that are timed. */
const BETWEEN_SAMPLES = 0.5;
const LONGEST_GAP = 512;

/** Estimates the time that a callback takes in all, by timing a few of its calls. */
export class Stopwatch {
  /** Milliseconds. */
  total = 0;
  /** What one call takes. */
  latest = 0;
  private previous = 0;

  /** Times `call`, which stands for `calls` of them. */
  time<R>(calls: number, call: () => R): R {
    const start = performance.now();
    const result = call();
    const taken = performance.now() - start;
    // A collection that falls into one call must not count for many.
    this.latest = calls > 1 ? Math.min(taken, this.previous) : taken;
    this.previous = taken;
    this.total += calls * this.latest;
    return result;
  }
}

/** After how many calls that take `each` to time another. */
export const gapFor = (each: number): number => Math.min(LONGEST_GAP, Math.ceil(BETWEEN_SAMPLES / each));
