import { isTimingOut, reportLost } from '../kit/ending.js';
import { COMPLETED, failure, type Ending } from '../protocol/ending.js';
import { bothErrors, isAbort, TimeoutError } from '../protocol/errors.js';
import type { Subscription } from '../protocol/interfaces.js';
import { isPromiseLike } from '../protocol/promises.js';
import { currentRun, type Run } from './run.js';

/** How long a release is waited for, in milliseconds. */
const PATIENCE = 10_000;

/** How long a source that is in the middle of a step may take to come out of it, before it counts as stuck. */
const GRACE = 100;

/** The same after a timeout, which has already waited. */
const GRACE_AFTER_TIMEOUT = 50;

// Taken at once, since fake timers that a test installs later would make a grace last for ever.
const [startGrace, stopGrace] = [setTimeout, clearTimeout];

/** The clean-ups in progress at a stage and above it. The stage's terminal signal waits for them. */
export class Closing {
  private pending = 0;
  private errors: unknown[] = [];
  /** The stage's own releases, while they wait for those above it. */
  private held: (() => unknown)[] | undefined = undefined;
  private waiter: (() => void) | undefined = undefined;

  private readonly run = currentRun();
  /** Whether a cancel has begun them, which an `AbortError` then only answers. */
  cancelled = false;

  constructor(private readonly name: string) {}

  get done(): boolean {
    return this.pending === 0;
  }

  /** Whether there is nothing to wait for and nothing to tell. */
  get clean(): boolean {
    return this.pending === 0 && this.errors.length === 0;
  }

  /** Runs releases, as soon as all that is in progress has ended. */
  release(releases: (() => unknown)[]): void {
    if (this.done) this.runAll(releases);
    else this.held = releases;
  }

  /** Waits for the clean-ups of a stage above, and takes over their errors. */
  join(inner: Closing): void {
    this.pending++;
    inner.whenDone(() => {
      this.errors.push(...inner.errors.splice(0).filter((error) => !(inner.cancelled && isAbort(error))));
      this.oneDone();
    });
  }

  /** Calls `waiter` once nothing is in progress. It takes the place of any other. */
  whenDone(waiter: () => void): void {
    this.waiter = this.done ? undefined : waiter;
    if (this.done) waiter();
  }

  /** Takes the errors of the releases, and adds them to how the stream has ended. */
  takeEnding(ending: Ending = COMPLETED): Ending {
    for (const error of this.errors.splice(0)) {
      if (ending.failed && (ending.error === error || isAbort(error))) continue;
      ending = failure(ending.failed ? bothErrors(ending.error, error) : error);
    }
    return ending;
  }

  private runAll(releases: (() => unknown)[]): void {
    const outer = beginCollecting();
    this.pending++;
    for (const release of releases) {
      try {
        const result = release();
        if (isPromiseLike(result)) this.waitFor(result);
      } catch (error) {
        this.errors.push(error);
      }
    }
    const begun = endCollecting(outer);
    if (begun !== undefined) this.join(begun);
    this.oneDone();
  }

  private waitFor(release: PromiseLike<unknown>): void {
    let left = false;
    const timeout = setTimeout(() => {
      left = true;
      reportLost(
        failure(
          new TimeoutError(`${this.name}: a release has taken ${PATIENCE / 1000} s, and is no longer waited for.`),
        ),
      );
      this.oneDone();
    }, PATIENCE);
    const settle = (ending: Ending): void => {
      if (left) return reportLost(ending);
      clearTimeout(timeout);
      if (ending.failed) this.errors.push(ending.error);
      this.oneDone();
    };
    this.pending++;
    Promise.resolve(release).then(
      () => settle(COMPLETED),
      (error) => settle(failure(error)),
    );
  }

  private oneDone(): void {
    if (--this.pending > 0) return;
    // The last to end may have been another subscriber's.
    if (this.run === undefined) this.goOn();
    else this.run.enter(this.goOn.bind(this));
  }

  private goOn(): void {
    const { held, waiter } = this;
    this.held = undefined;
    if (held !== undefined) return this.runAll(held);
    this.waiter = undefined;
    waiter?.();
  }
}

// `cancel` returns nothing, and may pass through a user's code or a shared stream. So whoever cancels collects here
// the clean-ups that begin meanwhile. It is `null` while nobody does.
let collected: Closing | undefined | null = null;

export function beginCollecting(): Closing | undefined | null {
  const outer = collected;
  collected = undefined;
  return outer;
}

export function endCollecting(outer: Closing | undefined | null): Closing | undefined {
  const own = collected!;
  collected = outer;
  return own;
}

/** Cancels, and gives the clean-ups that this has begun. */
export function cancelAndCollect(run: Run, subscription: Subscription): Closing | undefined {
  const outer = beginCollecting();
  if (currentRun() === run) subscription.cancel();
  else run.enter(subscription.cancel.bind(subscription));
  return endCollecting(outer);
}

/** Gives clean-ups to whoever is cancelling. If nobody is, their errors go to the hook. */
export function handOver(closing: Closing): void {
  if (closing.clean) return;
  closing.cancelled = true;
  if (collected === null) closing.whenDone(() => reportLost(closing.takeEnding()));
  else (collected ??= new Closing('cancel')).join(closing);
}

/**
 * For a release that cannot end before `step` has, as a generator's cannot. It is waited for only if the step ends
 * soon: otherwise a source that hangs could not be timed out.
 */
export function unlessStuck(step: PromiseLike<unknown>, release: unknown): Promise<unknown> | undefined {
  const released = Promise.resolve(release);
  const leave = (): undefined => void released.catch((error) => reportLost(failure(error)));
  const run = currentRun();
  if (!run?.awaited || run.virtual) return leave();
  // It may fail before the step has ended.
  released.catch(() => {});
  return new Promise((resolve) => {
    const timeout = startGrace(() => resolve(leave()), isTimingOut() ? GRACE_AFTER_TIMEOUT : GRACE);
    const unstuck = (): void => (stopGrace(timeout), resolve(released));
    step.then(unstuck, unstuck);
  });
}
