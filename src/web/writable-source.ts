import { COMPLETED, failure, reportLost, type Ending } from '../kit/ending.js';
import type { Outlet } from '../kit/outlet.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { singleUse } from '../sources/readables/single-use.js';
import { Flowable } from '../streams/index.js';

/** A pipeline for the items that are written to a stream. */
export type Stage<T, R> = (items: Flowable<T>) => FlowableInput<R>;

/** The writing side of a stream as a source. It takes one write at a time, and holds it until it is requested. */
export class WritableSource<T, R> {
  /** What `stage` makes of the writes. */
  readonly result: Source<R>;
  private out: Outlet<T> | undefined;
  private held: { item: T; taken: () => void } | undefined;
  private ending: Ending | undefined;

  constructor(name: string, stage: Stage<T, R>) {
    const writes = singleUse<T>(name, this, (out) => {
      this.out = out;
      out.holds(() => (this.held ? [this.held.item] : []));
      return { pull: () => this.deliver(out) };
    });
    this.result = toSource(name, check.callback(name, stage)(new Flowable(writes)));
  }

  /** Calls `taken` once the item has been delivered, which is never if the stage has stopped reading. */
  write(item: T, taken: () => void): void {
    this.held = { item, taken };
    this.out?.drain();
  }

  /** Whether the writer has given up. */
  get failed(): boolean {
    return this.ending?.failed === true;
  }

  complete(): void {
    this.end(COMPLETED);
  }

  /** Fails the source, behind the write that it holds. */
  fail(error: unknown): void {
    this.end(failure(error));
  }

  /** Reports an error of the stage as undeliverable, unless it is the one that the writer gave to `fail`. */
  discard(error: unknown): void {
    if (!this.failed || this.ending?.error !== error) reportLost(failure(error));
  }

  private end(ending: Ending): void {
    this.ending ??= ending;
    this.out?.drain();
  }

  private deliver(out: Outlet<T>): void {
    if (this.held !== undefined && out.ready) {
      const { item, taken } = this.held;
      this.held = undefined;
      out.push(item);
      taken();
    }
    if (this.held === undefined && this.ending !== undefined && !out.closed) out.end(this.ending);
  }
}
