import * as check from '../protocol/checks.js';
import { addDemand } from '../protocol/demand.js';
import type { Publisher, Subscriber } from '../protocol/interfaces.js';

export interface TestPublisherOptions {
  /** With `false`, it signals without demand, after a cancel and after its end, to test guards. Default: true. */
  compliant?: boolean;
}

interface TestSubscription<T> {
  readonly subscriber: Subscriber<T>;
  demand: number;
  open: boolean;
}

/**
 * A Publisher that a test drives by hand, and that records what is asked of it.
 *
 * @example
 * const source = new TestPublisher<number>();
 * const subscriber = Flowable.from(source).take(2).test();
 * source.next(1, 2);
 * subscriber.assertResult(1, 2); // and source.requests is [2], source.cancellations 1
 */
export class TestPublisher<T> implements Publisher<T> {
  /** The amount of every request so far; an unbounded one is `Infinity`. */
  readonly requests: number[] = [];
  /** How many subscriptions have been cancelled. */
  cancellations = 0;
  private readonly connections: TestSubscription<T>[] = [];
  private readonly compliant: boolean;

  constructor(options?: TestPublisherOptions) {
    this.compliant = check.options('TestPublisher', options, { compliant: check.flag }).compliant ?? true;
  }

  /** How many subscribers have neither cancelled nor been ended. */
  get subscriberCount(): number {
    return this.open().length;
  }

  /** How many items every current subscriber is ready for; 0 without subscribers. */
  get demand(): number {
    return this.subscriberCount === 0 ? 0 : Math.min(...this.open().map(({ demand }) => demand));
  }

  subscribe(subscriber: Subscriber<T>): void {
    const connection = { subscriber: check.present('subscribe', subscriber, 'the subscriber'), demand: 0, open: true };
    this.connections.push(connection);
    subscriber.onSubscribe({
      request: (n) => {
        if (!connection.open) return;
        this.requests.push(addDemand(0, n));
        connection.demand = addDemand(connection.demand, n);
      },
      cancel: () => {
        if (connection.open) this.cancellations++;
        connection.open = false;
      },
    });
  }

  /** Gives each item to the current subscribers. Throws if one of them has not asked for it. */
  next(...items: T[]): this {
    for (const item of items) {
      this.signal((connection) => {
        if (this.compliant && connection.demand < 1) throw new Error('TestPublisher: a subscriber has no demand.');
        connection.demand--;
        connection.subscriber.onNext(item);
      });
    }
    return this;
  }

  /** Completes the current subscribers. */
  complete(): this {
    return this.signal((connection) => {
      connection.open = false;
      connection.subscriber.onComplete();
    });
  }

  /** Fails the current subscribers. */
  error(error: unknown): this {
    return this.signal((connection) => {
      connection.open = false;
      connection.subscriber.onError(error);
    });
  }

  private open(): TestSubscription<T>[] {
    return this.connections.filter(({ open }) => open);
  }

  private signal(send: (connection: TestSubscription<T>) => void): this {
    for (const connection of [...this.connections]) if (connection.open || !this.compliant) send(connection);
    return this;
  }
}
