import { addDemand } from '../protocol/demand.js';
import type { Subscription } from '../protocol/interfaces.js';
import type { Run } from '../run/run.js';
import { trampoline } from '../schedulers/real-time.js';
import type { Discard } from './discards.js';
import { failure, reportLost } from './ending.js';
import type { Sink, Source } from './source.js';

/** How many operators a signal may pass on one stack. Only recursion, or a chain built in a loop, gets this deep. */
const MAX_STACK_DEPTH = 100;

/** Subscribes `sink` to `source`, with a stack break between them if the pipeline has grown deep. */
export function attachWithin<T>(depth: number, source: Source<T>, sink: Sink<T>): void {
  if (depth < MAX_STACK_DEPTH) return source.attach(sink);
  const stackBreak = new StackBreak(sink);
  sink.onSubscribe(stackBreak);
  stackBreak.later(() => stackBreak.cancelled || source.attach(stackBreak));
}

/** Lets the stack unwind before each signal goes on. It asks for one item at a time, so that none pile up meanwhile. */
class StackBreak<T> implements Sink<T>, Subscription {
  cancelled = false;
  private upstream: Subscription | undefined = undefined;
  private wanted = 0;
  readonly run: Run;
  readonly onDiscard: Discard | undefined;

  constructor(readonly downstream: Sink<T>) {
    this.run = downstream.run;
    this.onDiscard = downstream.onDiscard;
  }

  onSubscribe(upstream: Subscription): void {
    this.upstream = upstream;
    if (this.cancelled) upstream.cancel();
    else if (this.wanted > 0) upstream.request(1);
  }

  onNext(item: T): void {
    this.later(() => {
      if (this.cancelled) this.onDiscard?.(item);
      else this.downstream.onNext(item);
      if (--this.wanted > 0 && !this.cancelled) this.upstream!.request(1);
    });
  }

  onError(error: unknown): void {
    this.later(() => (this.cancelled ? reportLost(failure(error)) : this.downstream.onError(error)));
  }

  onComplete(): void {
    this.later(() => this.cancelled || this.downstream.onComplete());
  }

  request(n: number): void {
    const { upstream, wanted } = this;
    this.wanted = addDemand(wanted, n);
    if (wanted === 0 && upstream !== undefined) this.later(() => upstream.request(1));
  }

  later(step: () => void): void {
    trampoline.schedule(() => this.run.defer(step));
  }

  cancel(): void {
    this.cancelled = true;
    trampoline.schedule(() => this.upstream?.cancel());
  }
}
