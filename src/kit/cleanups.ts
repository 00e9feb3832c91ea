import { COMPLETED, failure, type Ending } from '../protocol/ending.js';
import { Cancellation, reportLost } from '../run/cancellation.js';
import { Closing, type Cleanup } from '../run/closing.js';
import { settlesWithin } from '../run/grace.js';
import { now } from '../run/slice.js';
import type { InRun } from './pauses.js';

/** What its clean-ups need of an outlet. */
interface CleanupOwner extends InRun {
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
  /** When the releases began to wait for aborted calls. That time counts against their own grace. */
  private postponedAt: number | undefined = undefined;

  constructor(private readonly owner: CleanupOwner) {}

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

  /** Adds a clean-up that runs before the stage's own. */
  addFirst(cleanup: Cleanup): void {
    this.atOnce = [cleanup, ...(this.atOnce ?? [])];
  }

  /** The stream has ended, and its upstreams have been cancelled. */
  run(): void {
    const { atOnce, afterUpstreams, owner } = this;
    if (atOnce !== undefined) this.begin(atOnce);
    if (afterUpstreams === undefined) return;
    const cancellation = Cancellation.of(owner.run);
    if (cancellation !== undefined && (cancellation.mayStopCalls || owner.run.lifetime.calls > 0)) {
      this.postponedAt = now();
      this.ownClosing().waitForCalls(cancellation);
    }
    this.ownClosing().release(afterUpstreams);
  }

  /** Begins clean-ups now, which the stream's end will wait for. */
  begin(cleanups: Cleanup[]): void {
    const closing = new Closing(this.owner.name, this.owner.run);
    closing.release(cleanups);
    if (!closing.clean) this.join(closing);
  }

  /** Runs `cancel` as one cancellation, so that the releases which it begins wait for the calls which it stops. */
  cancelTogether(cancel: () => void): void {
    const closing = Closing.collect(this.owner.run, cancel);
    if (closing !== undefined) this.join(closing);
  }

  /** Takes over clean-ups in progress. If one fails while the stream is open, the stream fails. */
  join(inner: Closing): void {
    const { owner } = this;
    if (owner.settled && this.done) return inner.handOver();
    const closing = this.ownClosing();
    closing.join(inner);
    if (owner.closed) return;
    closing.whenDone(() => {
      const ending = owner.closed ? COMPLETED : closing.takeEnding();
      if (ending.failed) owner.end(ending);
    });
  }

  /** Runs `action` when the clean-ups so far are done, unless the stream has ended by then. */
  after(action: () => void): void {
    const { owner, closing } = this;
    if (closing === undefined) return action();
    closing.whenDone(() => {
      if (owner.closed) return;
      const ending = closing.takeEnding();
      if (ending.failed) owner.end(ending);
      else action();
    });
  }

  /**
   * For a release that cannot end before `step` has, as a generator's cannot. It is waited for only if the step ends
   * within the grace: otherwise a source that hangs could not be timed out.
   */
  unlessStuck(step: PromiseLike<unknown>, release?: unknown): Promise<unknown> | undefined {
    const released = Promise.resolve(release);
    const leave = (): undefined => void released.catch((error) => reportLost(failure(error)));
    const { grace } = this.owner.run;
    if (grace === 0) return leave();
    // It may fail before the step has ended.
    released.catch(() => {});
    const used = this.postponedAt === undefined ? 0 : now() - this.postponedAt;
    return settlesWithin(Math.max(0, grace - used), step).then((settled) => (settled ? released : leave()));
  }

  /** Whether the terminal signal may go out now. If not, the outlet is drained when it may. */
  allowEnd({ failed }: Ending): boolean {
    if (this.done) return true;
    if (failed) this.closing!.limit();
    this.closing!.whenDone(() => this.owner.drain());
    return false;
  }

  /** The ending, with the errors of the clean-ups. */
  takeEnding(ending: Ending): Ending {
    return this.closing?.takeEnding(ending) ?? ending;
  }

  /** The downstream has cancelled, and waits in the outlet's place. */
  handOver(): void {
    this.closing?.handOver();
  }

  private ownClosing(): Closing {
    return (this.closing ??= new Closing(this.owner.name, this.owner.run));
  }
}
