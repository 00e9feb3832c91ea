import { COMPLETED, type Ending } from '../protocol/ending.js';
import { Closing, handOver } from '../run/closing.js';

export type Cleanup = () => unknown;

/** What its clean-ups need of an outlet. */
interface Owner {
  readonly name: string;
  readonly closed: boolean;
  /** Whether the downstream has had its terminal signal, or its cancel has returned. */
  readonly settled: boolean;
  end(ending: Ending): void;
  drain(): void;
}

/** What an outlet does when its stream ends, and all that its terminal signal waits for. Many outlets need none. */
export class Cleanups {
  private atOnce: Cleanup[] | undefined = undefined;
  private afterUpstreams: Cleanup[] | undefined = undefined;
  private closing: Closing | undefined = undefined;

  constructor(private readonly owner: Owner) {}

  get done(): boolean {
    return this.closing?.done ?? true;
  }

  add(cleanup: Cleanup, when: 'atOnce' | 'afterUpstreams'): void {
    const list = when === 'atOnce' ? this.atOnce : this.afterUpstreams;
    if (this.owner.closed) this.begin([cleanup]);
    else if (list !== undefined) list.push(cleanup);
    // A push to an empty array would reserve room for many, and most outlets have one.
    else if (when === 'atOnce') this.atOnce = [cleanup];
    else this.afterUpstreams = [cleanup];
  }

  /** The stream has ended, and its upstreams have been cancelled. */
  run(): void {
    const { atOnce, afterUpstreams } = this;
    if (atOnce !== undefined) this.begin(atOnce);
    if (afterUpstreams === undefined) return;
    (this.closing ??= new Closing(this.owner.name)).release(afterUpstreams);
  }

  begin(cleanups: Cleanup[]): void {
    const closing = new Closing(this.owner.name);
    closing.release(cleanups);
    if (!closing.clean) this.join(closing);
  }

  /** Takes over clean-ups in progress. If one fails while the stream is open, the stream fails. */
  join(inner: Closing): void {
    const { owner } = this;
    if (owner.settled && this.done) return handOver(inner);
    const closing = (this.closing ??= new Closing(owner.name));
    closing.join(inner);
    if (owner.closed) return;
    closing.whenDone(() => {
      const ending = owner.closed ? COMPLETED : closing.takeEnding();
      if (ending.failed) owner.end(ending);
    });
  }

  /** Whether the terminal signal may go out now. If not, the outlet is drained when it may. */
  allowEnd(): boolean {
    if (!this.done) this.closing!.whenDone(() => this.owner.drain());
    return this.done;
  }

  /** The ending, with the errors of the clean-ups. */
  takeEnding(ending: Ending): Ending {
    return this.closing?.takeEnding(ending) ?? ending;
  }

  /** The downstream has cancelled, and waits in the outlet's place. */
  handOver(): void {
    if (this.closing !== undefined) handOver(this.closing);
  }
}
