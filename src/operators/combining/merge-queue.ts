import { Queue } from '../../collections/queue.js';
import type { Cursor } from '../../kit/cursor.js';
import { isObserved } from '../../kit/graph/observing.js';
import type { Link } from '../../kit/link.js';
import type { Outlet } from '../../kit/outlet.js';
import { afterPause, isPaused } from '../../kit/pauses.js';

/** One of several upstreams, and how many of its items wait in the queue. */
export class MergeInput<T> {
  held = 0;
  /** With no more than this held or requested, it is asked for more. */
  readonly low: number;

  constructor(
    readonly link: Link<T>,
    readonly prefetch: number,
  ) {
    this.low = Math.floor(prefetch / 4);
  }
}

/** Passes on the items of many upstreams in order of arrival, holding at most `prefetch` from each. */
export class MergeQueue<R> {
  private readonly items = new Queue<R>();
  private readonly origins = new Queue<MergeInput<unknown>>();

  /** `onSpent` is called once for each input that has ended and whose items have all gone on. */
  constructor(
    private readonly out: Outlet<R>,
    private readonly prefetch: number,
    private readonly onSpent: () => void,
  ) {
    const { items } = this;
    if (isObserved(out)) out.holds(() => items);
  }

  get size(): number {
    return this.items.size;
  }

  open<T>(prefetch = this.prefetch): MergeInput<T> {
    const link = this.out.link<T>();
    link.request(prefetch);
    return new MergeInput(link, prefetch);
  }

  accept(origin: MergeInput<unknown>, item: R): void {
    if (this.items.size > 0 || !this.out.ready) return this.hold(origin, item);
    this.out.push(item);
    this.replenish(origin);
  }

  /** Passes on a stretch that is all wanted now. */
  acceptSlice(origin: MergeInput<unknown>, cursor: Cursor<R>): void {
    if (this.items.size > 0 || !this.out.ready || cursor.end - cursor.position > this.out.demand) return;
    this.out.pushSlice(cursor);
    this.replenish(origin);
  }

  replenish(origin: MergeInput<unknown>): void {
    if (origin.link.outstanding + origin.held > origin.low) return;
    if (isPaused(this.out)) afterPause(this.out, this.replenish.bind(this, origin));
    else origin.link.prefetch(origin.prefetch, origin.held);
  }

  /** To be called when the input's upstream has ended. */
  ended(origin: MergeInput<unknown>): void {
    if (origin.held === 0) this.onSpent();
  }

  /** To be called from the operator's `pull`. */
  pull(): void {
    while (this.items.size > 0 && this.out.ready) {
      const origin = this.origins.shift();
      this.out.push(this.items.shift());
      origin.held--;
      if (origin.link.closed) this.ended(origin);
      else this.replenish(origin);
    }
  }

  private hold(origin: MergeInput<unknown>, item: R): void {
    if (this.out.closed) return this.out.push(item);
    origin.held++;
    this.items.push(item);
    this.origins.push(origin);
    this.out.drain();
  }
}
