/// <reference lib="esnext.disposable" preserve="true" />

/** Provides items to each Subscriber, never more than it has requested. */
export interface Publisher<T> {
  subscribe(subscriber: Subscriber<T>): void;
}

/** Receives `onSubscribe`, then any number of items, then at most one terminal signal. */
export interface Subscriber<T> {
  onSubscribe(subscription: Subscription): void;
  onNext(item: T): void;
  onError(error: unknown): void;
  onComplete(): void;
}

/** A Publisher of pairs, under the same rules. One pair uses one unit of demand. */
export interface BiPublisher<A, B> {
  subscribe(subscriber: BiSubscriber<A, B>): void;
}

/** A Subscriber that receives two values at a time, of which neither is `null`. */
export interface BiSubscriber<A, B> extends Omit<Subscriber<never>, 'onNext'> {
  onNext(first: A, second: B): void;
}

/** A Subscriber's hold on its Publisher. */
export interface Subscription {
  /** Asks for `n` more items: a positive integer, or `Infinity`. */
  request(n: number): void;
  cancel(): void;
}

/** A stage that is both a Subscriber and a Publisher. */
export interface Processor<T, R> extends Subscriber<T>, Publisher<R> {}

/** Something that can be ended early, by hand or with `using`. */
export interface Disposable {
  dispose(): void;
  readonly disposed: boolean;
  [Symbol.dispose](): void;
}

/** A clock, and a way to run tasks by it. */
export interface Scheduler {
  /** Milliseconds, never going back. */
  now(): number;
  schedule(task: () => unknown, delay?: number): Disposable;
}
