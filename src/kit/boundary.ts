import { addDemand, isLegalRequest } from '../protocol/demand.js';
import { illegalRequest } from '../protocol/errors.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import type { Subscriber, Subscription } from '../protocol/interfaces.js';
import { Closing } from '../run/closing.js';
import { Run } from '../run/run.js';
import type { Discard } from './discards.js';
import { failure, type Ending } from './ending.js';
import type { Sink } from './sink.js';

/** The key under which a Subscriber of this library's own names its stage, so that a run goes on through a wrapper. */
export const STAGE = Symbol('millrace.stage');

export type Staged = { [STAGE]?: Pick<Sink<never>, 'run' | 'onDiscard'> | undefined };

/** Stands between a pipeline and an outside Subscriber, which may throw or make illegal requests. */
export class Boundary<T> implements Sink<T>, Subscription {
  readonly run: Run;
  readonly onDiscard: Discard | undefined;
  private readonly ownsRun: boolean;
  /** The stage behind a wrapper that this run goes on through. */
  readonly owner: unknown;
  upstream: Subscription | undefined = undefined;
  label: string | undefined = undefined;
  received = 0;
  private signalling = false;
  /** A failure of the boundary's own, which has yet to be signalled. */
  private refusal: Ending | undefined = undefined;

  constructor(
    private subscriber: Subscriber<T> | undefined,
    below = (subscriber as Staged)[STAGE],
  ) {
    this.run = below?.run ?? new Run(false);
    this.onDiscard = below?.onDiscard;
    this.owner = below;
    this.ownsRun = below === undefined;
    if (this.ownsRun) this.run.lifetime.begin(this);
  }

  start(source: { attach(sink: Sink<T>): void }): void {
    if (this.ownsRun) this.run.start(source, this);
    else this.run.enter(() => source.attach(this));
  }

  onSubscribe(upstream: Subscription): void {
    this.upstream = upstream;
    this.signalling = true;
    try {
      this.subscriber?.onSubscribe(this);
    } catch (error) {
      this.abandon(error);
    }
    this.afterSignal();
  }

  onNext(item: T): void {
    this.received++;
    this.signalling = true;
    try {
      this.subscriber?.onNext(item);
    } catch (error) {
      this.abandon(error);
    }
    this.afterSignal();
  }

  onError(error: unknown): void {
    if (this.ownsRun) this.run.errors.noteReported(error);
    this.end((subscriber) => subscriber.onError(error === null ? new TypeError('A stream failed with null.') : error));
  }

  onComplete(): void {
    this.end((subscriber) => subscriber.onComplete(), true);
  }

  request(n: number): void {
    if (this.upstream === undefined) return;
    if (!isLegalRequest(n)) this.fail(illegalRequest(n));
    else if (this.run.active) this.upstream.request(addDemand(0, n));
    else this.run.defer(this.request.bind(this, n));
  }

  cancel(): void {
    this.subscriber = undefined;
    this.cancelUpstream();
  }

  fail(error: unknown): void {
    this.refusal = failure(error);
    this.cancelUpstream();
    // 1.3: the error waits for the signal that is under way.
    if (!this.signalling) this.afterSignal();
  }

  private cancelUpstream(): void {
    const { upstream } = this;
    this.upstream = undefined;
    if (upstream !== undefined) this.run.enter(upstream.cancel.bind(upstream));
    this.endRun(false);
  }

  private afterSignal(): void {
    this.signalling = false;
    if (this.refusal !== undefined) this.onError(this.refusal.error);
  }

  private end(signal: (subscriber: Subscriber<T>) => void, succeeded = false): void {
    const { subscriber } = this;
    this.subscriber = this.upstream = undefined;
    this.endRun(succeeded);
    try {
      if (subscriber !== undefined) signal(subscriber);
    } catch (error) {
      reportUndeliverable(error);
    }
  }

  private endRun(succeeded: boolean): void {
    const cleanups = this.ownsRun && this.run.lifetime.end(succeeded);
    if (!cleanups) return;
    const closing = new Closing('subscribe', this.run);
    closing.release(cleanups);
    closing.handOver();
  }

  // 2.13: a Subscriber that throws counts as having cancelled.
  private abandon(error: unknown): void {
    this.cancel();
    reportUndeliverable(error);
  }
}
