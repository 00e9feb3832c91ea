import { Link, type Handlers } from '../kit/link.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { reportUndeliverable } from '../protocol/hooks.js';

export interface SignalOptions {
  /** Cancels the stream when it is aborted. */
  signal?: AbortSignal;
}

export const SIGNAL_OPTIONS = { signal: check.signal };

const NO_OWNER = { error: reportUndeliverable, complete(): void {} };

/** The link at the end of a pipeline. It ends once: by its source, by `cancel`, or by an `AbortSignal`. */
export class Consumer<T> {
  readonly link = new Link<T>(NO_OWNER);
  private stopListening: (() => void) | undefined = undefined;

  /** Calls `onAbort`, after cancelling, if the signal aborts before `finish`. */
  constructor(signal: AbortSignal | undefined, onAbort?: (reason: unknown) => void) {
    if (signal === undefined) return;
    const abort = (): void => {
      this.finish();
      onAbort?.(signal.reason);
    };
    if (signal.aborted) {
      abort();
    } else {
      signal.addEventListener('abort', abort);
      const stopListening = (): void => signal.removeEventListener('abort', abort);
      this.stopListening = stopListening;
    }
  }

  start(source: Source<T>, demand: number, handlers: Handlers<T>): void {
    this.link.requestUpTo(demand);
    if (!this.link.closed) source.attach(this.link.handleWith(handlers));
  }

  /** Lets go of the source and the signal. */
  finish(): void {
    this.stopListening?.();
    this.link.cancel();
  }
}
