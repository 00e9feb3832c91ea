import { Cancellation } from '../run/cancellation.js';
import type { Run } from '../run/run.js';
import type { InRun } from './pauses.js';
import { Abortable } from './promises.js';

/**
 * During a cancel, holds back the releases that it begins until `settled` resolves, within the grace.
 * Gives the promise for the stream's end to wait for.
 */
export function waitForCall({ run }: InRun, settled: Promise<void>): Promise<void> | undefined {
  return run.grace === 0 ? undefined : Cancellation.of(run)?.waitForCall(settled, run.grace);
}

/**
 * One call of an asynchronous callback. One that takes its `signal` is expected to stop when told to, so the releases
 * and the end of the run wait for it, within the grace.
 */
export class Call extends Abortable {
  private state: 'running' | 'awaited' | 'settled' = 'running';
  private settled: Promise<void> | undefined = undefined;
  private onSettled: (() => void) | undefined = undefined;

  constructor(readonly run: Run) {
    super();
  }

  override get signal(): AbortSignal {
    this.mustBeAwaited();
    return super.signal;
  }

  /** Has a cancel wait for the call, whether or not it takes its signal. */
  mustBeAwaited(): void {
    if (this.state !== 'running' || this.run.grace === 0) return;
    this.state = 'awaited';
    this.run.lifetime.calls++;
  }

  /** To be called when the callback's promise has settled. */
  settle(): void {
    if (this.state === 'awaited') this.run.lifetime.calls--;
    this.state = 'settled';
    this.onSettled?.();
  }

  /** Aborts the signal, and gives what `waitFor` does. */
  override abort(): Promise<void> | undefined {
    if (this.state === 'settled') return undefined;
    super.abort();
    return this.waitFor();
  }

  /** `waitForCall`, if this one must be awaited and has not settled. */
  waitFor(): Promise<void> | undefined {
    if (this.state !== 'awaited') return undefined;
    this.settled ??= new Promise((resolve) => (this.onSettled = resolve));
    return waitForCall(this, this.settled);
  }
}

/** Aborts calls. The promises of one cancel all resolve together, so any of them serves. */
export function abortAll(calls: Iterable<Call>): Promise<void> | undefined {
  let stopped: Promise<void> | undefined;
  for (const call of calls) stopped = call.abort() ?? stopped;
  return stopped;
}
