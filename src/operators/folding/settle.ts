import type { Discard } from '../../kit/discards.js';
import { failure } from '../../kit/ending.js';
import { address } from '../../kit/graph/address.js';
import type { Edge, StagePart } from '../../kit/graph/graph.js';
import { discardsOf } from '../../kit/graph/observing.js';
import { cancelUpstream, type Closing } from '../../kit/lifetime.js';
import { afterPause, type Run } from '../../kit/pauses.js';
import { Source, type Cardinality, type Sink } from '../../kit/source.js';
import { NoSuchElementError, TooManyElementsError } from '../../protocol/errors.js';
import type { Subscription } from '../../protocol/interfaces.js';

const NOTHING = Symbol('nothing');

/**
 * Single, Maybe and Completable are Flowable's operators behind this one. It runs the source without waiting for
 * demand and gives the item only once the source has completed, so success is one event, as with a promise.
 */
class Settled<T> extends Source<T> {
  constructor(
    readonly name: string,
    private readonly source: Source<unknown>,
    private readonly gives: Cardinality,
    readonly fallback: T | typeof NOTHING = NOTHING,
  ) {
    super();
  }

  override get cardinality(): Cardinality {
    return this.gives;
  }

  override get temperature(): Source<unknown>[] {
    return [this.source];
  }

  attach(sink: Sink<T>): void {
    this.source.attach(new Settling(this, sink));
  }
}

// One small object in place of an Outlet and a Link, since every step of a Single makes one.
class Settling<T> implements Sink<T>, Subscription {
  upstream: Subscription | undefined = undefined;
  label: string | undefined = undefined;
  received = 0;
  /** Whether the upstream has ended or been cancelled. */
  closed = false;
  private item: T | typeof NOTHING = NOTHING;
  private wanted = false;
  private done = false;
  /** The clean-ups above, while an error of its own waits for them. */
  private closing: Closing | undefined = undefined;
  readonly run: Run;
  readonly onDiscard: Discard | undefined;

  constructor(
    private readonly settled: Settled<T>,
    readonly downstream: Sink<T>,
  ) {
    this.run = downstream.run;
    this.onDiscard = discardsOf(this.run, downstream);
  }

  get depth(): number | undefined {
    return this.downstream.depth;
  }

  onSubscribe(upstream: Subscription): void {
    this.upstream = upstream;
    this.downstream.onSubscribe(this);
    upstream.request(Infinity);
  }

  onNext(item: T): void {
    this.received++;
    if (this.item === NOTHING && this.settled.cardinality !== 'none') return void (this.item = item);
    if (this.item !== NOTHING) this.refuseSecond();
    this.onDiscard?.(item);
  }

  onError(error: unknown): void {
    this.closed = true;
    this.cancel();
    address(error, this.settled.name, this);
    this.downstream.onError(error);
  }

  onComplete(): void {
    const { name, cardinality, fallback } = this.settled;
    this.closed = true;
    if (this.item === NOTHING) this.item = fallback;
    if (this.item !== NOTHING) this.deliver();
    else if (cardinality !== 'one') this.downstream.onComplete();
    else this.onError(new NoSuchElementError(`${name}: the stream ended without the item that was required.`));
  }

  request(): void {
    if (this.wanted) return;
    this.wanted = true;
    if (this.closed) this.deliver();
  }

  cancel(): void {
    const { closed, item, closing } = this;
    this.done = this.closed = true;
    this.closing = undefined;
    this.item = NOTHING;
    if (!closed) this.upstream?.cancel();
    closing?.handOver();
    if (item !== NOTHING && item !== this.settled.fallback) this.onDiscard?.(item);
  }

  edges(): Edge[] {
    return [this];
  }

  parts(): StagePart[] {
    const held = Number(this.item !== NOTHING);
    const waitingFor = !this.closed ? 'source' : held > 0 ? 'consumer' : 'nothing';
    const { received = 0 } = this.downstream as Edge;
    const demand = Number(this.wanted && !this.closed);
    return [{ name: this.settled.name, kind: Settling, identity: this, emitted: received, held, demand, waitingFor }];
  }

  private refuseSecond(): void {
    const error = new TooManyElementsError(`${this.settled.name}: the stream has more than one item.`);
    const closing = cancelUpstream(this, this);
    if (closing === undefined) return this.onError(error);
    this.closing = closing;
    closing.whenDone(() =>
      afterPause(this, () => this.closing && this.onError(closing.takeEnding(failure(error)).error)),
    );
  }

  private deliver(): void {
    if (this.done || !this.wanted || this.item === NOTHING) return;
    const { item } = this;
    this.item = NOTHING;
    this.downstream.onNext(item);
    if (!this.done) this.downstream.onComplete();
  }
}

export function exactlyOne<T>(source: Source<T>, name?: string): Source<T> {
  return source.cardinality === 'one' ? source : new Settled(name ?? source.name, source, 'one');
}

export function oneOr<T, D>(name: string, source: Source<T>, fallback: D): Source<T | D> {
  return new Settled<T | D>(name, source, 'one', fallback);
}

export function atMostOne<T>(source: Source<T>, name?: string): Source<T> {
  return source.cardinality === 'any' ? new Settled(name ?? source.name, source, 'atMostOne') : source;
}

export function noItems(source: Source<unknown>): Source<never> {
  return source.cardinality === 'none' ? (source as Source<never>) : new Settled<never>(source.name, source, 'none');
}
