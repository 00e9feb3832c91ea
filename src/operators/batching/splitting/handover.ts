import type { Edge } from '../../../kit/graph/graph.js';
import type { Sink } from '../../../kit/sink.js';
import type { Subscription } from '../../../protocol/interfaces.js';
import type { Run } from '../../../run/run.js';

/** Stands in front of a sink to have its items go through `onNext`. In all else it speaks for that sink. */
export class Handover<T> implements Sink<T>, Edge {
  readonly run: Run;
  readonly owner: unknown;
  readonly label: string | undefined;
  readonly inner: boolean | undefined;

  constructor(
    readonly downstream: Sink<T> & Edge,
    readonly onNext: (item: T) => void,
  ) {
    this.run = downstream.run;
    this.owner = downstream.owner ?? downstream;
    this.label = downstream.label;
    this.inner = downstream.inner;
  }

  get received(): number | undefined {
    return this.downstream.received;
  }

  onSubscribe(subscription: Subscription): void {
    this.downstream.onSubscribe(subscription);
  }

  onError(error: unknown): void {
    this.downstream.onError(error);
  }

  onComplete(): void {
    this.downstream.onComplete();
  }
}
