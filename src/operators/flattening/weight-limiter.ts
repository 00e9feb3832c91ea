import { Load } from '../../collections/load.js';
import type { Link } from '../../kit/link.js';
import type { Outlet } from '../../kit/outlet.js';
import type { Scale } from '../../kit/weight.js';

/** Starts a task for each item as its weight finds room. It reads one item at a time, so that no more than one waits. */
export class WeightLimiter<T> {
  private readonly load: Load;
  private readonly waiting: T[] = [];
  private weight = 0;
  private stopped = false;

  constructor(
    private readonly out: Outlet<unknown>,
    private readonly upstream: Link<T>,
    private readonly limits: Scale<T> & { concurrency: number },
    private readonly start: (item: T, weight: number) => void,
  ) {
    this.load = new Load(limits.maxWeight);
    out.holds(() => this.waiting);
    upstream.request(1);
  }

  readonly offer = (item: T): void => {
    this.weight = this.limits.weigh(item);
    if (this.out.closed) return this.out.discard(item);
    this.waiting.push(item);
    this.advance();
  };

  /** A task's result has been delivered. */
  release(weight: number): void {
    this.load.remove(weight);
    this.advance();
  }

  stop(): void {
    this.stopped = true;
  }

  private advance(): void {
    const { load, waiting, weight } = this;
    if (this.stopped || this.out.closed) return;
    if (waiting.length > 0 && load.fits(weight)) {
      load.add(weight);
      this.start(waiting.pop() as T, weight);
    }
    if (waiting.length === 0 && load.size < this.limits.concurrency) this.upstream.requestUpTo(1);
  }
}
