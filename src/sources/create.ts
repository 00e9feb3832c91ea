import type { Outlet } from '../kit/outlet.js';
import { overflowing, type OverflowOptions } from '../kit/overflow.js';
import { afterPause, spend } from '../kit/pauses.js';
import { producer } from '../kit/producer.js';
import { Abortable, proceed } from '../kit/promises.js';
import type { Source } from '../kit/source.js';
import { callback } from '../protocol/checks.js';
import { isPromiseLike, type Awaitable } from '../protocol/promises.js';

/** What the emitters of all stream types have. Their functions can be passed on unbound. */
export interface BaseEmitter {
  /** Whether the stream has ended or been cancelled. */
  readonly cancelled: boolean;
  /** Aborted when the stream has ended or been cancelled. */
  readonly signal: AbortSignal;
  /** Fails the stream. If it has already ended, the error goes to the hook. */
  onError(error: unknown): void;
  /** Fails the stream and returns true, or returns false if it has already ended. */
  tryOnError(error: unknown): boolean;
  /** Adds a function to run once, however the stream ends. */
  onCleanup(cleanup: () => unknown): void;
}

export interface FlowableEmitter<T> extends BaseEmitter {
  /** How many items the subscriber is waiting for. */
  readonly demand: number;
  onNext(item: T): void;
  onComplete(): void;
  /** Resolves with true once there is demand, or with false once the stream is over. */
  waitForDemand(): Promise<boolean>;
}

export interface SingleEmitter<T> extends BaseEmitter {
  onSuccess(item: T): void;
}

export interface CompletableEmitter extends BaseEmitter {
  onComplete(): void;
}

export interface MaybeEmitter<T> extends SingleEmitter<T>, CompletableEmitter {}

/** Feeds an emitter. It may return a clean-up function, and it may be async: a rejection fails the stream. */
export type Feed<E> = (emitter: E) => Awaitable<unknown>;

class Emitter<T> implements FlowableEmitter<T>, MaybeEmitter<T> {
  readonly onNext: (item: T) => void;
  private readonly waiting: ((demanded: boolean) => void)[] = [];
  private task: Abortable | undefined;

  constructor(
    private readonly out: Outlet<T>,
    options: OverflowOptions<T>,
  ) {
    this.onNext = overflowing(out, options);
    this.onComplete = this.onComplete.bind(this);
    this.onError = this.onError.bind(this);
    this.onSuccess = this.onSuccess.bind(this);
    this.tryOnError = this.tryOnError.bind(this);
    this.onCleanup = this.onCleanup.bind(this);
    this.waitForDemand = this.waitForDemand.bind(this);
    out.onClose(() => this.wake());
  }

  get demand(): number {
    return this.out.closed ? 0 : this.out.demand;
  }

  get cancelled(): boolean {
    return this.out.closed;
  }

  get signal(): AbortSignal {
    if (this.task === undefined) {
      const task = (this.task = new Abortable());
      this.out.onClose(() => task.abort());
    }
    return this.task.signal;
  }

  onComplete(): void {
    this.out.complete();
  }

  onError(error: unknown): void {
    this.out.error(error);
  }

  onCleanup(cleanup: () => unknown): void {
    this.out.onRelease(callback('onCleanup', cleanup));
  }

  onSuccess(item: T): void {
    this.out.push(item);
    this.out.complete();
  }

  tryOnError(error: unknown): boolean {
    if (this.out.closed) return false;
    this.out.error(error);
    return true;
  }

  waitForDemand(): Promise<boolean> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      if (spend(this.out, 1)) afterPause(this.out, () => this.wake());
      else this.wake();
    });
  }

  wake(): void {
    if (this.waiting.length === 0 || (this.demand === 0 && !this.cancelled)) return;
    for (const resolve of this.waiting.splice(0)) resolve(!this.cancelled);
  }
}

const RESOLVED = Promise.resolve();

export function create<T>(
  name: string,
  options: OverflowOptions<T>,
  feed: Feed<FlowableEmitter<T> & MaybeEmitter<T>>,
): Source<T> {
  return producer<T>(
    name,
    (out) => {
      const emitter = new Emitter(out, options);
      let feeding: Promise<unknown> | undefined = RESOLVED;
      // A feed that is still at work when the stream ends may yet return its clean-up.
      out.onClose(() => feeding && out.cleanups.unlessStuck(feeding));
      const result = feed(emitter);
      if (isPromiseLike(result)) feeding = Promise.resolve(result);
      proceed(out, feeding === RESOLVED ? result : feeding, (cleanup) => {
        feeding = undefined;
        if (typeof cleanup === 'function') out.onRelease(cleanup as () => unknown);
      });
      return { request: () => emitter.wake() };
    },
    'hot',
  );
}
