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

  attach(sink: Sink<T>): void {
    this.source.attach(new Settling(this, sink));
  }
}

// One small object in place of an Outlet and a Link, since every step of a Single makes one.
class Settling<T> implements Sink<T>, Subscription {
  private upstream: Subscription | undefined = undefined;
  private item: T | typeof NOTHING = NOTHING;
  private wanted = false;
  private done = false;

  constructor(
    private readonly settled: Settled<T>,
    private readonly downstream: Sink<T>,
  ) {}

  get depth(): number | undefined {
    return this.downstream.depth;
  }

  onSubscribe(upstream: Subscription): void {
    this.upstream = upstream;
    this.downstream.onSubscribe(this);
    upstream.request(Infinity);
  }

  onNext(item: T): void {
    const { name, cardinality } = this.settled;
    if (this.item !== NOTHING) this.onError(new TooManyElementsError(`${name}: the stream has more than one item.`));
    else if (cardinality !== 'none') this.item = item;
  }

  onError(error: unknown): void {
    this.cancel();
    this.downstream.onError(error);
  }

  onComplete(): void {
    const { name, cardinality, fallback } = this.settled;
    this.upstream = undefined;
    if (this.item === NOTHING) this.item = fallback;
    if (this.item !== NOTHING) this.deliver();
    else if (cardinality !== 'one') this.downstream.onComplete();
    else this.onError(new NoSuchElementError(`${name}: the stream ended without the item that was required.`));
  }

  request(): void {
    if (this.wanted) return;
    this.wanted = true;
    if (this.upstream === undefined) this.deliver();
  }

  cancel(): void {
    this.done = true;
    this.upstream?.cancel();
  }

  private deliver(): void {
    if (this.done || !this.wanted || this.item === NOTHING) return;
    this.downstream.onNext(this.item);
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
