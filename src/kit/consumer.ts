import * as check from '../protocol/checks.js';
import { Closing } from '../run/closing.js';
import { Run } from '../run/run.js';
import { COMPLETED, failure, reportLost, type Ending } from './ending.js';
import { stopWatching, watchForStall } from './graph/stalls.js';
import { reachHotSources } from './graph/upcoming.js';
import { Link, type Handlers, type LinkOwner } from './link.js';
import { onAbort } from './signals.js';
import type { Source } from './source.js';

export interface SignalOptions {
  /** Cancels the stream when it is aborted. */
  signal?: AbortSignal;
  /** For how many milliseconds work that is under way is waited for after a cancel or an error. Default: 100. */
  grace?: number;
}

export const SIGNAL_OPTIONS = {
  signal: check.signal,
  grace: check.rule('grace', 'a number of milliseconds from 0', (ms) => typeof ms === 'number' && ms >= 0),
};

/** The link at the end of a pipeline, and the start of a run. It ends once: by its source, `finish` or a signal. */
export class Consumer<T> implements LinkOwner {
  readonly run: Run;
  readonly link: Link<T>;
  private stopListening: (() => void) | undefined = undefined;
  private closing: Closing | undefined = undefined;
  private waiting: (() => void)[] | undefined = undefined;

  /**
   * If the signal aborts before `finish`, cancels, and calls `onAbort` after the clean-ups. A consumer is `awaited`
   * unless its caller may count on a synchronous source having ended when `start` returns.
   */
  constructor({ signal, grace }: SignalOptions = {}, onAbort?: (reason: unknown) => void, awaited = true) {
    this.run = new Run(awaited);
    this.link = new Link<T>(this);
    this.run.lifetime.begin(this.link, grace);
    if (signal !== undefined) this.listen(signal, onAbort);
  }

  get cleanups(): Closing {
    return (this.closing ??= new Closing('the run', this.run));
  }

  start(source: Source<T>, demand: number, handlers: Handlers<T>): void {
    const { link, run } = this;
    link.requestUpTo(demand);
    if (!link.closed) run.start(source, link.handleWith(handlers));
    if (run.pacer.pause !== undefined) reachHotSources(link);
    if (run.pacer.awaited && !link.closed) watchForStall(link);
  }

  /** Runs a source to its end, which `settle` is given once the clean-ups are done. */
  drain(source: Source<T>, next: (item: T) => void, settle: (ending: Ending) => void, demand = Infinity): void {
    this.start(source, demand, {
      next,
      error: (error) => this.finish(failure(error), settle),
      complete: () => this.finish(COMPLETED, settle),
    });
  }

  /** Asks for an item without a change of context, for a loop that calls from where it began. */
  requestHere(): void {
    const { run } = this;
    run.pacer.pause?.unwound();
    const outer = run.arrive();
    this.link.request(1);
    run.leave(outer);
  }

  /** Lets go of the source and the signal. Once the clean-ups are done, gives `then` the ending, with their errors. */
  finish(ending = COMPLETED, then: (ending: Ending) => void = reportLost): void {
    const { link, run } = this;
    const succeeded = link.closed && !ending.failed;
    this.stopListening?.();
    if (run.pacer.awaited) stopWatching(link);
    if (ending.failed && then !== reportLost) run.errors.noteReported(ending.error);
    link.cancel();
    // Whoever keeps the consumer must not keep the stages, and their items, alive.
    link.upstream = undefined;
    const last = run.lifetime.end(succeeded);
    if (last !== undefined) this.cleanups.release(last);
    if (this.closing === undefined) return then(ending);
    if (!succeeded) this.closing.limit();
    this.afterClosing(this.closing, ending, then);
  }

  error(error: unknown): void {
    reportLost(failure(error));
  }

  complete(): void {}

  private afterClosing(closing: Closing, ending: Ending, then: (ending: Ending) => void): void {
    const waiting = (this.waiting ??= []);
    waiting.push(() => then(closing.takeEnding(ending)));
    closing.whenDone(() => waiting.splice(0).forEach((waiter) => waiter()));
  }

  private listen(signal: AbortSignal, then: ((reason: unknown) => void) | undefined): void {
    const abort = (): void => (then ? this.finish(failure(signal.reason), ({ error }) => then(error)) : this.finish());
    if (signal.aborted) abort();
    else this.stopListening = onAbort(signal, abort);
  }
}
