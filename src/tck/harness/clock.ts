import type { Settings } from '../options.js';

// Taken at load, so that a test runner's fake timers do not stop the kit itself.
const { setTimeout, clearTimeout, setImmediate } = globalThis;
export const now: () => number = performance.now.bind(performance);

/** Resolves in a later task, so after every pending microtask. */
export const nextTask = (): Promise<void> =>
  new Promise((resolve) => (setImmediate ? setImmediate(resolve) : setTimeout(resolve, 0)));

/** Settles as `promise` does, or else calls `onTimeout` after `ms` and rejects with its result. */
export function within<T>(ms: number, promise: PromiseLike<T>, onTimeout: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(onTimeout()), ms);
    Promise.resolve(promise)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** How a verification waits. All amounts are in the clock's own unit. */
export interface Clock {
  /** The silence that shows that the subject is at rest. */
  readonly quiet: number;
  /** The wait after which a subject that is still signalling will never rest. */
  readonly maxWait: number;
  /** The silence after which a signal is missing. `brief` is for waits whose failure is no verdict. */
  patience(brief: boolean): number;
  /** Lets a little time pass, as little as possible if `busy`, and tells how much. */
  step(busy: boolean): Promise<number>;
  /** A signal has come: ends the current step. */
  wake?(): void;
  /** A signal has come after this much silence. */
  answered?(silence: number): void;
  /** Called when a wait has timed out and failed a test. */
  expired?(): void;
}

/** Counts calls of `settle`, so that no result depends on the speed of the machine. */
const settlingClock = (settle: () => unknown): Clock => ({
  quiet: 2,
  maxWait: 5000,
  patience: () => 100,
  async step() {
    await settle();
    return 1;
  },
});

const STEP_MS = 5;

class RealClock implements Clock {
  readonly quiet: number;
  readonly maxWait: number;
  wake?: () => void;
  private slowestAnswer = 0;
  private expiries = 0;

  constructor({ quietPeriod, timeout }: Settings) {
    this.quiet = quietPeriod;
    this.maxWait = timeout;
  }

  /** Shorter once a wait has timed out, so that a dead subject does not cost the whole timeout in every test. */
  patience(brief: boolean): number {
    const divisor = this.expiries > 1 ? 50 : this.expiries === 1 || brief ? 10 : 1;
    return Math.min(this.maxWait, Math.max(this.maxWait / divisor, 10 * this.slowestAnswer));
  }

  async step(busy: boolean): Promise<number> {
    const start = now();
    await (busy ? nextTask() : this.sleep());
    // Time in which this process did not get to run is not held against the subject.
    return Math.min(now() - start, 4 * STEP_MS);
  }

  answered(silence: number): void {
    this.slowestAnswer = Math.max(this.slowestAnswer, silence);
  }

  expired(): void {
    this.expiries++;
  }

  private sleep(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(STEP_MS, this.quiet));
      this.wake = () => {
        this.wake = undefined;
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

export const createClock = (settings: Settings): Clock =>
  settings.settle ? settlingClock(settings.settle) : new RealClock(settings);
