/**
 * The errors of a run that somebody has heard of, or will. One error can reach many stages, as that of a source reaches
 * each of its groups, and is to be reported only once.
 */
export class ErrorLedger {
  /** How many stages hold each error. */
  private readonly holders = new Map<unknown, number>();
  private readonly reported = new WeakSet<object>();

  /** A stage has ended with `error`, and will either pass it on or report it. */
  hold(error: unknown): void {
    this.holders.set(error, (this.holders.get(error) ?? 0) + 1);
  }

  release(error: unknown): void {
    const left = this.holders.get(error)! - 1;
    if (left === 0) this.holders.delete(error);
    else this.holders.set(error, left);
  }

  /** The consumer or the error hook has been given `error`. */
  noteReported(error: unknown): void {
    if (Object(error) === error) this.reported.add(error as object);
  }

  has(error: unknown): boolean {
    return this.holders.has(error) || this.reported.has(error as object);
  }
}
