import { Queue } from '../../collections/queue.js';
import { COMPLETED, failure, type Ending } from '../../kit/ending.js';
import { Link } from '../../kit/link.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { defer } from '../../sources/defer.js';
import type { FlowableInput } from '../../sources/input.js';
import { PrintableRejection, type Rejected, type Rejection } from './rejection.js';

/** A user's `rejects`, adapted to take a `Source`. */
export type RejectsReader = (failures: Source<Rejection>) => FlowableInput<unknown>;

/** The rejections of one subscription, and the user's stream that reads them. That stream is never cancelled. */
export class SideStream {
  private readonly queue = new Queue<Rejection>();
  private reader: Outlet<Rejection> | undefined = undefined;
  private ending: Ending | undefined = undefined;
  private closed = false;
  private onEnded: () => void;

  constructor(private readonly main: Outlet<unknown>) {
    this.onEnded = () => main.drain();
  }

  /** How many rejections are waiting to be read. */
  get held(): number {
    return this.queue.size;
  }

  get ended(): boolean {
    return this.ending !== undefined;
  }

  get failed(): boolean {
    return this.ending?.failed ?? false;
  }

  open(rejects: RejectsReader): void {
    const { name, run } = this.main;
    const failures = producer<Rejection>(name, (reader) => this.attachReader(reader));
    // Not a link of the main stream, whose end would cancel a file that is half written.
    const link = new Link<unknown>({
      run,
      error: (error) => this.end(failure(error)),
      complete: () => this.end(COMPLETED),
    });
    this.main.onClose(() => this.finish());
    link.request(Infinity);
    defer(`${name}: rejects`, () => rejects(failures)).attach(link);
  }

  add({ item, error }: Rejected): void {
    this.queue.push(new PrintableRejection(item, error));
    this.reader?.drain();
    this.discardUnread();
  }

  /** Says that no more will be added. */
  close(): void {
    this.closed = true;
    this.reader?.drain();
  }

  takeEnding(): Ending {
    const ending = this.ending ?? COMPLETED;
    this.ending &&= COMPLETED;
    return ending;
  }

  private attachReader(reader: Outlet<Rejection>): { pull(): void } {
    if (this.reader !== undefined) {
      throw new Error(`${this.main.name}: the stream of rejects can be read only once. To split it, use publish.`);
    }
    this.reader = reader;
    reader.onRelease(() => this.discardUnread());
    return {
      pull: () => {
        const { held } = this;
        while (this.queue.size > 0 && reader.ready) reader.push(this.queue.shift());
        if (this.closed && this.queue.size === 0) reader.complete();
        else if (this.held < held) this.main.drain();
      },
    };
  }

  /**
   * Discards the queued rejections once the user's stream has ended and nothing reads them. A reader may cancel, as
   * `take` does, but never subscribing is an error. It waits for that end, since a reader also cancels before it fails.
   */
  private discardUnread(): void {
    if (this.queue.size === 0 || !this.ended || this.reader?.closed === false) return;
    if (this.reader === undefined && !this.failed) this.ending = failure(unread(this.main.name, this.queue.peek()));
    while (this.queue.size > 0) this.main.discard(this.queue.shift().item);
    this.main.drain();
  }

  private end(ending: Ending): void {
    this.ending = ending;
    this.discardUnread();
    this.onEnded();
  }

  /** When the main stream has closed, completes the stream of rejects and waits for the user's stream to end. */
  private finish(): Promise<void> | undefined {
    this.close();
    if (this.ended && !this.failed) return undefined;
    return new Promise((resolve, reject) => {
      this.onEnded = () => (this.failed ? reject(this.takeEnding().error) : resolve());
      if (this.ended) this.onEnded();
    });
  }
}

function unread(name: string, { error }: Rejection): TypeError {
  const advice = 'Return the stream that reads them; to drop them, give rejects: (bad) => bad.';
  return new TypeError(`${name}: rejects has ended without reading its items. ${advice}`, { cause: error });
}
