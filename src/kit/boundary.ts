import { addDemand, isLegalRequest } from '../protocol/demand.js';
import { illegalRequest } from '../protocol/errors.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import type { Subscriber, Subscription } from '../protocol/interfaces.js';

/** Stands between a pipeline and an outside Subscriber, which may throw or make illegal requests. */
export class Boundary<T> implements Subscriber<T>, Subscription {
  private upstream: Subscription | undefined = undefined;
  private signalling = false;
  private refusal: RangeError | undefined = undefined;

  constructor(private subscriber: Subscriber<T> | undefined) {}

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
    this.signalling = true;
    try {
      this.subscriber?.onNext(item);
    } catch (error) {
      this.abandon(error);
    }
    this.afterSignal();
  }

  onError(error: unknown): void {
    this.end((subscriber) => subscriber.onError(error === null ? new TypeError('A stream failed with null.') : error));
  }

  onComplete(): void {
    this.end((subscriber) => subscriber.onComplete());
  }

  request(n: number): void {
    if (this.upstream === undefined) return;
    if (isLegalRequest(n)) return this.upstream.request(addDemand(0, n));
    this.refusal = illegalRequest(n);
    this.cancelUpstream();
    // 1.3: the error waits for the signal that is under way.
    if (!this.signalling) this.afterSignal();
  }

  cancel(): void {
    this.subscriber = undefined;
    this.cancelUpstream();
  }

  private cancelUpstream(): void {
    const { upstream } = this;
    this.upstream = undefined;
    upstream?.cancel();
  }

  private afterSignal(): void {
    this.signalling = false;
    if (this.refusal !== undefined) this.onError(this.refusal);
  }

  private end(signal: (subscriber: Subscriber<T>) => void): void {
    const { subscriber } = this;
    this.subscriber = this.upstream = undefined;
    try {
      if (subscriber !== undefined) signal(subscriber);
    } catch (error) {
      reportUndeliverable(error);
    }
  }

  // 2.13: a Subscriber that throws counts as having cancelled.
  private abandon(error: unknown): void {
    this.cancel();
    reportUndeliverable(error);
  }
}
