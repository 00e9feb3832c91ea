import type { Discard } from '../kit/discards.js';
import { failure, reportLost } from '../kit/ending.js';
import type { Outlet } from '../kit/outlet.js';
import { afterPause, wake, type InRun } from '../kit/pauses.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import { ignore } from '../protocol/promises.js';

/**
 * The promises that have outlived a subscriber. A promise keeps each of its reactions until it settles, so the later
 * subscribers of these share one.
 */
const longLived = new WeakMap<object, Reaction<unknown>>();

/** Passes a promise's outcome to the outlets that still want it. */
class Reaction<T> {
  private later: Set<Outlet<T>> | undefined = undefined;
  /** What is kept of the last subscriber that left, for an outcome that nobody is left for. */
  private left: (InRun & { readonly onDiscard: Discard | undefined }) | undefined = undefined;
  private settled = false;

  constructor(
    private readonly promise: PromiseLike<T>,
    private first: Outlet<T> | undefined,
  ) {
    Promise.resolve(promise).then(this.resolve.bind(this), this.reject.bind(this));
  }

  add(out: Outlet<T>): this {
    (this.later ??= new Set()).add(out);
    return this;
  }

  remove(out: Outlet<T>): void {
    if (this.settled) return;
    if (out === this.first) this.first = undefined;
    else this.later!.delete(out);
    this.left = { run: out.run, onDiscard: out.onDiscard };
    // Another thenable may start work anew for each `then`.
    if (this.promise instanceof Promise) longLived.set(this.promise, this as Reaction<unknown>);
  }

  private resolve(result: T): void {
    const heard = this.tell((out) => {
      out.push(result);
      out.complete();
    });
    if (!heard && result !== null) afterPause(this.left!, () => this.left!.onDiscard?.(result));
  }

  private reject(error: unknown): void {
    if (!this.tell((out) => out.error(error))) afterPause(this.left!, () => reportLost(failure(error)));
  }

  /** Signals to each outlet, and says whether there was any. */
  private tell(signal: (out: Outlet<T>) => void): boolean {
    const { first, later } = this;
    this.settled = true;
    if (first === undefined || later !== undefined) longLived.delete(this.promise);
    if (first !== undefined) wake(first, signal, first);
    later?.forEach((out) => out.attempt(() => signal(out)));
    return first !== undefined || Boolean(later?.size);
  }
}

export function fromPromise<T>(name: string, promise: PromiseLike<T>): Source<T> {
  // It may reject while it waits its turn, as in `concat`; that is not an unhandled rejection.
  if (promise instanceof Promise && !longLived.has(promise)) promise.catch(ignore);
  return producer<T>(
    name,
    (out) => {
      const reaction = (longLived.get(promise) as Reaction<T> | undefined)?.add(out) ?? new Reaction(promise, out);
      return { cancel: () => reaction.remove(out) };
    },
    'cold',
  );
}
