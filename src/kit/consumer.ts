import * as check from '../protocol/checks.js';
import { COMPLETED, failure, type Ending } from '../protocol/ending.js';
import { Closing } from '../run/closing.js';
import { Run } from '../run/run.js';
import { reportLost } from './ending.js';
import { stopWatching, watchForStall } from './graph/stalls.js';
import { Link, type Handlers, type LinkOwner } from './link.js';
import type { Source } from './source.js';

export interface SignalOptions {
  /** Cancels the stream when it is aborted. */
  signal?: AbortSignal;
}

export const SIGNAL_OPTIONS = { signal: check.signal };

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
  constructor(signal: AbortSignal | undefined, onAbort?: (reason: unknown) => void, awaited = true) {
    this.run = new Run(awaited);
    this.link = new Link<T>(this);
    if (signal !== undefined) this.listen(signal, onAbort);
  }

  start(source: Source<T>, demand: number, handlers: Handlers<T>): void {
    const { link } = this;
    link.requestUpTo(demand);
    if (!link.closed) this.run.begin(link, source, link.handleWith(handlers));
    if (this.run.awaited && !link.closed) watchForStall(link);
  }

  /** Runs a source to its end, which `settle` is given once the clean-ups are done. */
  drain(source: Source<T>, next: (item: T) => void, settle: (ending: Ending) => void, demand = Infinity): void {
    this.start(source, demand, {
      next,
      error: (error) => this.finish(failure(error), settle),
      complete: () => this.finish(COMPLETED, settle),
    });
  }

  /** Lets go of the source and the signal. Once the clean-ups are done, gives `then` the ending, with their errors. */
  finish(ending = COMPLETED, then: (ending: Ending) => void = reportLost): void {
    this.stopListening?.();
    if (ending.failed && then !== reportLost) this.run.hears(ending.error);
    this.link.cancel();
    // Whoever keeps the consumer must not keep the stages, and their items, alive.
    this.link.upstream = undefined;
    const cleanups = this.run.end();
    if (cleanups !== undefined) (this.closing ??= new Closing('the run')).release(cleanups);
    if (this.closing === undefined) then(ending);
    else this.afterClosing(this.closing, ending, then);
  }

  awaits(closing: Closing): void {
    (this.closing ??= new Closing('the run')).join(closing);
  }

  unlinked(): void {
    if (this.run.awaited) stopWatching(this.link);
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

  private listen(signal: AbortSignal, onAbort: ((reason: unknown) => void) | undefined): void {
    const abort = (): void =>
      onAbort ? this.finish(failure(signal.reason), ({ error }) => onAbort(error)) : this.finish();
    if (signal.aborted) return abort();
    signal.addEventListener('abort', abort);
    const stopListening = (): void => signal.removeEventListener('abort', abort);
    this.stopListening = stopListening;
  }
}
