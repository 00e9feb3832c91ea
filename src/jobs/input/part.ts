import { Queue } from '../../collections/queue.js';
import { failure, type Ending } from '../../kit/ending.js';
import type { Behaviour, Outlet } from '../../kit/outlet.js';
import { Rejected } from '../../operators/rejecting/rejection.js';
import type { PartBoundary } from './boundary.js';
import type { SourceReader } from './source-reader.js';

/** The items of the source between two commits. It can be read only once. */
export class JobPart<T> {
  /** Items of the part that the reader has yet to get. */
  private readonly ahead = new Queue<T>();
  /** Set when the part's end is fixed. It resolves to the place after the part, once the size has been recorded. */
  private endPlace: Promise<unknown> | undefined = undefined;
  private recorded = false;
  private reader: Outlet<T> | undefined = undefined;
  /** A failure that ends the job, even if the work catches it. */
  private failed: Ending | undefined = undefined;

  /** The work learns that the part is complete only after `recordSize` has resolved. */
  constructor(
    private readonly input: SourceReader<T>,
    readonly boundary: PartBoundary,
    private readonly recordSize: (size: number) => Promise<void>,
  ) {}

  attachReader(reader: Outlet<T>): Behaviour {
    if (this.reader !== undefined) {
      const advice = 'To use it twice, use publish; to try again, retry each call, or the whole job.';
      throw new Error(`resumable: a part can be read only once. ${advice}`);
    }
    this.reader = reader;
    if (this.failed !== undefined) reader.end(this.failed);
    else this.input.onSignal = () => reader.drain();
    reader.onClose(() => this.detach());
    reader.holds(() => this.ahead);
    return { pull: () => this.pull(reader) };
  }

  take(item: T): void {
    try {
      this.boundary.count(!(item instanceof Rejected));
      // Before the item is emitted: its place may be read from its fields, which the work may change.
      if (this.boundary.full) this.cut();
    } catch (error) {
      return this.fail(error);
    }
    const reader = this.reader!;
    if (this.ahead.size === 0 && reader.ready) return reader.push(item);
    this.ahead.push(item);
    // A reader that has demand and is not ready is paused, and has to be woken.
    if (this.ahead.size === 1 && reader.demand > 0) reader.drain();
  }

  endEarly(): void {
    this.boundary.endEarly();
    this.reader?.drain();
  }

  fail(error: unknown): void {
    this.failed ??= failure(error);
    if (!this.reader?.closed) this.reader?.error(error);
  }

  /** The place after the part. Throws unless the work has read all of the part. */
  async result(): Promise<unknown> {
    if (this.failed !== undefined) throw this.failed.error;
    if (this.endPlace !== undefined && this.ahead.size === 0) return this.endPlace;
    const advice = 'Await or return the stream that reads the part. To end a job early, use take on its source.';
    throw new Error(`resumable: the work has ended without reading all of its part, so items would be lost. ${advice}`);
  }

  private pull(reader: Outlet<T>): void {
    const { ahead } = this;
    while (ahead.size > 0 && reader.ready) reader.push(ahead.shift());
    if (ahead.size > 0 || reader.closed) return;
    if (this.recorded) return reader.complete();
    try {
      if (this.endPlace === undefined) this.fill(reader);
    } catch (error) {
      this.fail(error);
    }
  }

  private fill(reader: Outlet<T>): void {
    const { input, boundary } = this;
    while (input.hasHeld && !boundary.full && reader.ready) this.take(input.takeHeld());
    if (this.endPlace !== undefined || reader.closed) return;
    if (input.ending?.failed) throw input.takeEnding().error;
    if (input.ending !== undefined || boundary.full) return this.cut();
    if (input.hasHeld) return;
    input.receiver = this;
    if (reader.demand > 0) input.requestUpTo(Math.min(Math.max(reader.demand, boundary.batch), boundary.room));
  }

  private cut(): void {
    const place = this.input.place();
    this.detach();
    this.endPlace = this.recordSize(this.boundary.taken).then(() => place);
    this.endPlace.then(
      () => ((this.recorded = true), this.reader!.drain()),
      (error: unknown) => this.fail(error),
    );
  }

  private detach(): void {
    if (this.input.receiver === this) this.input.receiver = undefined;
  }
}
