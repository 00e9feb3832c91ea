import { COMPLETED, failure, reportLost } from './ending.js';
import type { Outlet } from './outlet.js';

/** The errors of several upstreams: the first fails the stream, or with `delayError` all wait for its end. */
export class Failures {
  private errors: Set<unknown> | undefined = undefined;

  constructor(
    private readonly out: Outlet<unknown>,
    private readonly delayError = false,
  ) {}

  add(error: unknown): void {
    if (!this.delayError || this.out.closed) return this.out.error(error);
    if (this.errors === undefined) this.out.onClose(() => this.errors?.forEach((lost) => reportLost(failure(lost))));
    (this.errors ??= new Set()).add(error);
  }

  /** Ends the stream: normally, with the one delayed error, or with all of them in an `AggregateError`. */
  finish(last = COMPLETED): void {
    if (last.failed) this.add(last.error);
    if (this.out.closed || this.errors === undefined) return this.out.complete();
    const errors = [...this.errors];
    this.errors = undefined;
    const message = `${this.out.name}: ${errors.length} streams failed; \`errors\` holds each error.`;
    this.out.error(errors.length === 1 ? errors[0] : new AggregateError(errors, message));
  }
}
