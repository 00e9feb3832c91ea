import { Queue } from '../collections/queue.js';
import type { Ending } from './ending.js';
import { isObserved } from './graph/observing.js';
import type { Link } from './link.js';
import type { Outlet } from './outlet.js';
import { afterPause, isPaused } from './pauses.js';
import type { Source } from './source.js';

/** How many items an operator reads ahead unless told otherwise. */
export const DEFAULT_PREFETCH = 128;

export interface InletOptions {
  /** How many items to read ahead. Default: 128. */
  prefetch?: number;
  /** Whether an error fails the stream at once, in place of waiting behind the items. Default: false. */
  failFast?: boolean;
  /** Called when an item comes to an empty queue, and when the upstream ends. Default: `out.drain()`. */
  onSignal?: () => void;
}

/** An upstream that is read ahead into a bounded queue, for `pull` to take from. */
export class Inlet<T> {
  private readonly queue = new Queue<T>();
  /** @internal */
  readonly link: Link<T>;
  private readonly prefetch: number;

  constructor(
    private readonly out: Outlet<unknown>,
    private readonly options: InletOptions = {},
  ) {
    this.link = out.link();
    this.prefetch = options.prefetch ?? DEFAULT_PREFETCH;
    const { queue } = this;
    if (isObserved(out)) out.holds(() => queue);
  }

  /** Subscribes and starts reading ahead. `offer` gets an item that finds the queue empty, and says if it took it. */
  connect(source: Source<T>, offer?: (item: T) => boolean): this {
    const { out, queue, link } = this;
    const { failFast, onSignal = () => out.drain() } = this.options;
    link.requestUpTo(this.prefetch);
    out.attach(source, link, {
      next(item) {
        if (queue.size === 0 && offer?.(item)) return;
        queue.push(item);
        if (queue.size === 1) onSignal();
        else if (link.outstanding === 0) out.traits?.onWait?.();
      },
      slice(cursor) {
        if (queue.size === 0 || out.traits?.onWait !== undefined) return;
        for (let item; (item = cursor.read()) !== null;) queue.push(item);
      },
      error: failFast ? (error) => out.error(error) : undefined,
      ended: onSignal,
    });
    return this;
  }

  /** How many items are waiting. */
  get size(): number {
    return this.queue.size;
  }

  /** Asks for more if the queue runs low. */
  replenish(): void {
    const { link, queue, prefetch } = this;
    // How low it runs is known only when what a pause has put off has happened.
    if (isPaused(link)) this.replenishLater();
    else link.prefetch(prefetch, queue.size);
  }

  /** Replenishes the queue, and tells whether an item is waiting. */
  hasNext(): boolean {
    this.replenish();
    return this.queue.size > 0;
  }

  /** The waiting item, which stays in the queue. */
  peek(): T {
    return this.queue.peek();
  }

  /** Takes the waiting item. */
  next(): T {
    return this.queue.shift();
  }

  /** Whether the upstream has ended and all its items have been taken. */
  get exhausted(): boolean {
    return this.link.ending !== undefined && this.queue.size === 0;
  }

  /** Takes over the upstream's error, if it has failed. An error that is never taken goes to the hook. */
  takeEnding(): Ending {
    return this.link.takeEnding();
  }

  private replenishLater(): void {
    afterPause(this.link, () => this.replenish());
  }
}
