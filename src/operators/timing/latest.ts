import type { Outlet } from '../../kit/outlet.js';
import { dropping, overflowing, type DropOptions } from '../../kit/overflow.js';
import * as check from '../../protocol/checks.js';
import type { TimeOptions } from '../../schedulers/default.js';

export interface ThrottleOptions<T> extends TimeOptions, DropOptions<T> {}

export interface SampleOptions<T> extends ThrottleOptions<T> {
  /** Whether an item that is still waiting when the source completes is emitted. Default: false. */
  emitLast?: boolean;
}

export const THROTTLE_OPTIONS = { scheduler: check.scheduler, onDrop: check.callback };
export const SAMPLE_OPTIONS = { scheduler: check.scheduler, onDrop: check.callback, emitLast: check.flag };

/** Holds the newest item until `emit`. An emitted item that finds no demand is replaced by the next one emitted. */
export class Latest<T> {
  waiting = false;
  private item: T | undefined;
  private readonly push: (item: T) => void;
  private readonly report: (item: T) => void;

  constructor(
    private readonly out: Outlet<T>,
    onDrop?: (item: T) => void,
  ) {
    this.report = dropping(out, onDrop);
    out.holds(() => (this.waiting ? [this.item] : []));
    this.push = overflowing(out, { overflow: 'latest', onDrop });
  }

  set(item: T): void {
    this.drop();
    if (this.out.closed) return this.out.discard(item);
    this.waiting = true;
    this.item = item;
  }

  readonly emit = (): void => {
    if (this.waiting && !this.out.closed) this.push(this.take());
  };

  complete(emitLast: boolean | undefined): void {
    if (emitLast) this.emit();
    else this.drop();
    this.out.complete();
  }

  readonly error = (error: unknown): void => {
    this.drop();
    this.out.error(error);
  };

  private drop(): void {
    if (this.waiting && !this.out.closed) this.report(this.take());
  }

  private take(): T {
    const item = this.item as T;
    this.waiting = false;
    this.item = undefined;
    return item;
  }
}
