import { COMPLETED, failure, type Ending } from '../protocol/ending.js';
import { allErrors, isAbort, TimeoutError } from '../protocol/errors.js';
import type { Disposable } from '../protocol/interfaces.js';
import { isPromiseLike } from '../protocol/promises.js';
import { macrotask } from '../schedulers/real-time.js';
import { Cancellation, reportLost } from './cancellation.js';
import type { Run } from './run.js';

export type Cleanup = () => unknown;

/** For how many milliseconds a release is waited for after a cancel or an error. */
const RELEASE_LIMIT = 10_000;

const unlimited = new WeakSet<object>();

/** Marks a release of the library's own that is long but sure to end, so that it is never given up. */
export function withoutLimit(release: Promise<void>): Promise<void> {
  unlimited.add(release);
  return release;
}

/** The clean-ups in progress at a stage and above it. The stage's terminal signal waits for them. */
export class Closing {
  private pending = 0;
  private errors: unknown[] = [];
  /** The stage's own releases, while they wait for those above it. */
  private held: Cleanup[] | undefined = undefined;
  private waiter: (() => void) | undefined = undefined;
  /** Whether a cancel has begun them, which an `AbortError` then only answers. */
  private cancelled = false;
  private limited = false;
  /** Puts the time limit on each thing that is being waited for without one. */
  private limiters: Set<() => void> | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly run: Run,
  ) {}

  /** Runs `cancel` in `run`, and gives the clean-ups that it has begun. */
  static collect(run: Run, cancel: () => void): Closing | undefined {
    return Cancellation.perform(run, cancel) as Closing | undefined;
  }

  get done(): boolean {
    return this.pending === 0;
  }

  /** Whether there is nothing to wait for and nothing to tell. */
  get clean(): boolean {
    return this.pending === 0 && this.errors.length === 0;
  }

  /** Runs releases, as soon as all that is in progress has ended. */
  release(releases: Cleanup[]): void {
    if (this.done) this.runAll(releases);
    else this.held = releases;
  }

  /** Waits for the calls that `cancellation` stops, since they may be using what is about to be released. */
  waitForCalls(cancellation: Cancellation): void {
    this.pending++;
    cancellation.afterCalls(() => this.oneDone());
  }

  /** Waits for the clean-ups of a stage above, and takes over their errors. */
  join(inner: Closing): void {
    const done = this.waitForOne(() => inner.limit());
    inner.whenDone(() => {
      for (const error of inner.errors.splice(0)) if (!(inner.cancelled && isAbort(error))) this.errors.push(error);
      done();
    });
  }

  /** Calls `waiter` once nothing is in progress. It takes the place of any other. */
  whenDone(waiter: () => void): void {
    this.waiter = this.done ? undefined : waiter;
    if (this.done) waiter();
  }

  /** The stream has been cancelled or has failed, so from now on a release that hangs is given up. */
  limit(): void {
    if (this.limited) return;
    this.limited = true;
    this.limiters?.forEach((limit) => limit());
  }

  /** Gives these clean-ups to whoever is cancelling. If nobody is, their errors go to the hook. */
  handOver(): void {
    if (this.clean) return;
    const cancellation = Cancellation.current;
    this.cancelled = true;
    this.limit();
    if (cancellation === undefined) this.whenDone(() => reportLost(this.takeEnding()));
    else ((cancellation.cleanups ??= new Closing('cancel', this.run)) as Closing).join(this);
  }

  /** Takes the errors of the releases, and adds them to how the stream has ended. */
  takeEnding(ending: Ending = COMPLETED): Ending {
    if (this.errors.length === 0) return ending;
    const errors = new Set(ending.failed ? [ending.error] : []);
    for (const error of this.errors.splice(0)) if (errors.size === 0 || !isAbort(error)) errors.add(error);
    return failure(allErrors([...errors]));
  }

  private runAll(releases: Cleanup[]): void {
    this.pending++;
    const begun = Closing.collect(this.run, () => {
      for (const release of releases) {
        try {
          const result = release();
          if (isPromiseLike(result)) this.waitFor(result);
        } catch (error) {
          this.errors.push(error);
        }
      }
    });
    if (begun !== undefined) this.join(begun);
    this.oneDone();
  }

  private waitFor(release: PromiseLike<unknown>): void {
    const limit = Math.min(Math.max(RELEASE_LIMIT, this.run.grace), Number.MAX_SAFE_INTEGER);
    let timer: Disposable | undefined;
    const giveUp = (): void => {
      const message = `${this.name}: a release has taken ${limit / 1000} s, and is no longer waited for.`;
      reportLost(failure(new TimeoutError(message)));
      done();
    };
    const done = this.waitForOne(() => unlimited.has(release) || (timer = macrotask.schedule(giveUp, limit)));
    const settle = (ending: Ending): void => {
      if (timer?.disposed) return reportLost(ending);
      timer?.dispose();
      if (ending.failed) this.errors.push(ending.error);
      done();
    };
    Promise.resolve(release).then(
      () => settle(COMPLETED),
      (error) => settle(failure(error)),
    );
  }

  /** Counts one more thing in progress, and gives the function to call at its end. */
  private waitForOne(limit: () => void): () => void {
    this.pending++;
    if (this.limited) limit();
    else (this.limiters ??= new Set()).add(limit);
    return () => {
      this.limiters?.delete(limit);
      this.oneDone();
    };
  }

  private oneDone(): void {
    if (--this.pending > 0) return;
    const { held, waiter } = this;
    this.held = undefined;
    if (held !== undefined) return this.runAll(held);
    this.waiter = undefined;
    if (waiter !== undefined) this.run.enter(waiter);
  }
}
