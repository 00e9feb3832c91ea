import type { Ending } from '../protocol/ending.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import { settlesWithin } from './grace.js';
import { currentRun, type Run } from './run.js';

// `cancel` returns nothing, and may pass through a user's code or another run. So it finds its caller here.
let innermost: Cancellation | undefined;

/** A cancel that is on the stack. */
export class Cancellation {
  /** Where `Closing` gathers the clean-ups that begin meanwhile, for the caller to wait for. */
  cleanups: object | undefined = undefined;
  private readonly outer = innermost;
  /** The outermost one of its run, which alone knows all the calls that are stopped. */
  private readonly root: Cancellation;
  private calls: Promise<unknown>[] | undefined = undefined;
  private grace = 0;
  private waiting: (() => void)[] | undefined = undefined;

  private constructor(private readonly run: Run) {
    this.root = Cancellation.of(run)?.root ?? this;
  }

  static get current(): Cancellation | undefined {
    return innermost;
  }

  /**
   * The cancel that `run` takes part in. A shared run belongs to whoever cancels it. Any other stands alone, since a
   * call that is being stopped may be waiting for it.
   */
  static of(run: Run): Cancellation | undefined {
    let cancellation = innermost;
    while (cancellation !== undefined && cancellation.run !== run) cancellation = cancellation.outer;
    return cancellation ?? (run.lifetime.hasHadConsumer ? undefined : innermost);
  }

  /** Runs `cancel` in `run`, and gives the clean-ups that it has begun. */
  static perform(run: Run, cancel: () => void): object | undefined {
    const cancellation = (innermost = new Cancellation(run));
    try {
      run.enter(cancel);
    } finally {
      innermost = cancellation.outer;
    }
    if (cancellation.waiting !== undefined) cancellation.finish(cancellation.waiting);
    return cancellation.cleanups;
  }

  /** Whether it has stopped a call, or may yet reach one. */
  get mayStopCalls(): boolean {
    return this.root.calls !== undefined || this.root.run.lifetime.calls > 0;
  }

  /** Notes a call that has been told to stop. Resolves when all such calls have settled, or the grace is over. */
  waitForCall(settled: Promise<unknown>, grace: number): Promise<void> {
    this.root.grace = Math.max(this.root.grace, grace);
    (this.root.calls ??= []).push(settled);
    return new Promise((resolve) => this.afterCalls(resolve));
  }

  /** Runs `action` once the whole cancel has returned, and the calls that it has stopped have settled. */
  afterCalls(action: () => void): void {
    (this.root.waiting ??= []).push(action);
  }

  /** Whether a run that takes part in this cancel answers for `error`. */
  knows(error: unknown): boolean {
    return this.run.errors.has(error) || (this.outer?.knows(error) ?? false);
  }

  private finish(waiting: (() => void)[]): void {
    const goOn = (): void => waiting.forEach((action) => action());
    if (this.calls === undefined) goOn();
    else void settlesWithin(this.grace, Promise.all(this.calls)).then(goOn);
  }
}

/** Lets go of an ending that cannot be delivered. Its error goes to the hook, unless somebody hears of it otherwise. */
export function reportLost({ failed, error }: Ending): void {
  if (!failed) return;
  const errors = currentRun()?.errors;
  if (errors?.has(error) || innermost?.knows(error)) return;
  errors?.noteReported(error);
  reportUndeliverable(error);
}
