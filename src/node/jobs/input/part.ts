import { failure, type Ending } from '../../../kit/ending.js';
import type { Behaviour, Outlet } from '../../../kit/outlet.js';
import { Rejected } from '../../../operators/rejecting/rejection.js';
import type { Cutter } from './cutter.js';
import type { Feed, Taker } from './feed.js';

/** One stretch of the feed, for one reader. */
export class Part<T> implements Taker<T> {
  /** Once the part's end is fixed: the place after it, when that end has been recorded. */
  private sealed: Promise<unknown> | undefined = undefined;
  private reader: Outlet<T> | undefined = undefined;
  /** A failure that is the job's, whatever the work makes of it. */
  private failed: Ending | undefined = undefined;

  /** `seal` records the part's size, which must be done before the work learns that the part is complete. */
  constructor(
    private readonly feed: Feed<T>,
    readonly cutter: Cutter,
    private readonly seal: (size: number) => Promise<void>,
  ) {}

  admit(reader: Outlet<T>): Behaviour {
    if (this.reader !== undefined) {
      const advice = 'To use it twice, use publish; to try again, retry each call, or the whole job.';
      throw new Error(`resumable: a part can be read only once. ${advice}`);
    }
    this.reader = reader;
    if (this.failed !== undefined) reader.end(this.failed);
    else this.feed.onSignal = () => reader.drain();
    // What a reader that has left has asked for is for nobody.
    reader.onRelease(() => this.detach());
    return { pull: () => this.guard(() => this.pull(reader)) };
  }

  take(item: T): void {
    try {
      this.cutter.count(!(item instanceof Rejected));
      // Before the work can change the item, which its place may be read from.
      if (this.cutter.full) this.cut();
    } catch (error) {
      return this.fail(error);
    }
    this.reader!.push(item);
  }

  /** Ends the part as soon as it may end. */
  hurry(): void {
    this.cutter.hurry();
    this.reader?.drain();
  }

  fail(error: unknown): void {
    this.failed ??= failure(error);
    if (!this.reader?.closed) this.reader?.error(error);
  }

  /** For when the work has ended: the place after the part. Throws unless the work has had all of it. */
  async result(): Promise<unknown> {
    if (this.failed !== undefined) throw this.failed.error;
    if (this.sealed !== undefined) return this.sealed;
    const read = `it has read ${this.cutter.items.toLocaleString('en')} items, and the rest would be lost`;
    const advice = 'Await or return the stream that reads the part. To end a job early, use take on its source.';
    throw new Error(`resumable: the work has ended without reading all of its part: ${read}. ${advice}`);
  }

  private pull(reader: Outlet<T>): void {
    const { feed, cutter } = this;
    while (this.sealed === undefined && feed.hasHeld && reader.ready && !cutter.full) this.take(feed.takeHeld());
    if (this.sealed !== undefined || reader.closed) return;
    if (feed.ending?.failed) return this.fail(feed.takeEnding().error);
    if (feed.ending !== undefined || cutter.full) return this.cut();
    if (feed.hasHeld) return;
    feed.taker = this;
    feed.requestUpTo(Math.min(reader.demand, cutter.room));
  }

  private cut(): void {
    const place = this.feed.place();
    this.detach();
    this.sealed = this.seal(this.cutter.taken).then(() => place);
    this.sealed.then(
      () => this.reader!.complete(),
      (error: unknown) => this.fail(error),
    );
  }

  private detach(): void {
    if (this.feed.taker === this) this.feed.taker = undefined;
  }

  private guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
  }
}
