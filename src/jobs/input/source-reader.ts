import { Queue } from '../../collections/queue.js';
import type { Ending } from '../../kit/ending.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import type { Link } from '../../kit/link.js';
import type { Outlet } from '../../kit/outlet.js';
import { ignore } from '../../protocol/promises.js';
import { toSource } from '../../sources/input.js';
import type { Bookmarked } from '../../sources/seekable.js';

/** One subscription to the source, for all parts. What comes between two parts is held, each item with its place. */
export class SourceReader<T> {
  /** The part that takes the items as they come. Set it only while no item is held. */
  receiver: { take(item: T): void } | undefined = undefined;
  /** Called when the requested items have come, and when the source has ended. */
  onSignal: () => void = ignore;
  private readonly link: Link<T>;
  private readonly held = new Queue<{ item: T; place: unknown }>();
  private last: T | undefined = undefined;
  /** The place after the last item that was handed out, if that item had been held. */
  private lastHeld: { place: unknown } | undefined;

  constructor(
    out: Outlet<unknown>,
    private readonly reading: Bookmarked<T, unknown>,
    start: unknown,
  ) {
    this.lastHeld = { place: start };
    this.link = out.link();
    out.holds(() => Array.from(this.held, ({ item }) => item));
    out.attach(toSource('resumable', reading.items), this.link, {
      next: (item) => this.receive(item),
      ended: () => this.onSignal(),
    });
  }

  get hasHeld(): boolean {
    return this.held.size > 0;
  }

  /** How the source has ended, once all its items have been handed out. */
  get ending(): Ending | undefined {
    return this.hasHeld ? undefined : this.link.ending;
  }

  /** The caller must report the source's error. One that is never taken is reported as undeliverable. */
  takeEnding(): Ending {
    return this.link.takeEnding();
  }

  /** The place after the last item that was handed out. Valid only until the source gives another. */
  place(): unknown {
    return this.lastHeld === undefined ? this.reading.placeAfter(this.last as T) : this.lastHeld.place;
  }

  takeHeld(): T {
    const next = this.held.shift();
    this.lastHeld = next;
    return next.item;
  }

  requestUpTo(count: number): void {
    this.link.requestUpTo(Math.min(count, DEFAULT_PREFETCH));
  }

  /** Resolves when an item is held or the source has ended, so that no part is begun for nothing. */
  lookAhead(): Promise<void> {
    return new Promise((resolve) => {
      this.onSignal = () => (this.hasHeld || this.ending !== undefined ? resolve() : this.requestUpTo(1));
      this.onSignal();
    });
  }

  private receive(item: T): void {
    if (this.receiver === undefined) {
      this.held.push({ item, place: this.reading.placeAfter(item) });
      return this.onSignal();
    }
    this.last = item;
    this.lastHeld = undefined;
    this.receiver.take(item);
    if (this.link.outstanding === 0) this.onSignal();
  }
}
