import type { ConsumerInfo } from '@nats-io/jetstream';
import { millis, type Msg } from '@nats-io/nats-core';
import { watchResult, type Caller } from '../kit/callbacks.js';
import { Abortable } from '../kit/promises.js';
import * as check from '../protocol/checks.js';
import * as checkNats from './checks.js';
import { sendDeadLetter } from './dead-letter.js';
import { Delivery, type Acknowledger, type JetStreamMessage } from './message.js';
import { Replies } from './replies.js';
import type { Server } from './server.js';

export interface CustodyOptions {
  /** The delivery on which a failure is final. Default: 5, or the consumer's `max_deliver` if that is less. */
  maxDeliveries?: number;
  /** The subject for messages whose failure is final. Without one, such a failure ends the stream. */
  deadLetter?: string;
  /** The wait before a failed message's second delivery, in milliseconds. It doubles up to a minute. Default: 1000. */
  backoff?: number;
  /** Told of each failure of a message. */
  onFailure?: (error: unknown, message: JetStreamMessage) => void;
  /** How long a message is kept alive before it counts as forgotten, in milliseconds. Default: an hour. */
  keepAliveFor?: number;
}

export const CUSTODY_OPTIONS = {
  maxDeliveries: check.limit,
  deadLetter: checkNats.subject,
  backoff: check.duration,
  onFailure: check.callback,
  keepAliveFor: check.period,
};

const MINUTE = 60_000;

/** The messages that a subscription has fetched and not yet answered for. It may outlive a stream that completes. */
export class UnackedMessages implements Acknowledger {
  readonly replies: Replies;
  /** Called some time after the last message has been answered for. */
  onIdle: (() => void) | undefined = undefined;
  private readonly held = new Set<Delivery>();
  private readonly deadLetterContext = new Abortable();
  private readonly interval: number;
  private heartbeats = 0;
  private heartbeat: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(
    private readonly server: Server,
    private readonly consumer: ConsumerInfo,
    private readonly options: CustodyOptions,
    private readonly caller: Caller,
  ) {
    this.replies = new Replies(server);
    // A consumer's own `backoff` takes the place of `ack_wait`.
    const timeout = millis(Math.min(consumer.config.ack_wait!, ...(consumer.config.backoff ?? [])));
    // A message gets its first keep-alive within two intervals, which leaves half of the server's timeout to spare.
    this.interval = Math.min(timeout / 4, MINUTE);
  }

  get size(): number {
    return this.held.size;
  }

  /** The held messages less those on their way to the dead-letter subject. */
  get unanswered(): number {
    return [...this.held].filter((message) => !message.settled).length;
  }

  take(raw: Msg): Delivery {
    const message = new Delivery(raw, this.heartbeats, this);
    this.held.add(message);
    this.heartbeat ??= setInterval(() => this.keepAlive(), this.interval).unref();
    return message;
  }

  /** Also sent for a message that has been handed back, since it may still prevent a second delivery. */
  ack(message: Delivery): void {
    if (message.settled) return;
    message.settled = true;
    this.held.delete(message);
    this.replies.ack(message.raw);
  }

  async fail(message: Delivery, error: unknown): Promise<void> {
    if (message.settled) return;
    message.settled = true;
    const { maxDeliveries = 5, backoff = 1000, deadLetter, onFailure } = this.options;
    const { max_deliver: serverLimit = -1 } = this.consumer.config;
    try {
      watchResult(this.caller, onFailure?.(error, message));
      if (!this.held.has(message)) return;
      if (message.deliveries < Math.min(maxDeliveries, serverLimit > 0 ? serverLimit : Infinity)) {
        const delay = Math.min(backoff * 2 ** Math.min(message.deliveries - 1, 30), Math.max(backoff, MINUTE));
        this.replies.nak(message.raw, delay);
      } else {
        await sendDeadLetter(this.server, this.consumer, deadLetter, message, error, this.deadLetterContext);
        this.replies.ack(message.raw);
        this.replies.sendAcks();
      }
      this.held.delete(message);
    } catch (thrown) {
      const { signal } = this.deadLetterContext;
      if (!signal.aborted || thrown !== signal.reason) throw thrown;
    } finally {
      this.handBack(message);
    }
  }

  /** A failure to answer for a message fails the stream, or its run if the stream has completed. */
  watchResult(answering: Promise<void>): void {
    watchResult(this.caller, answering);
  }

  handBack(message: Delivery): void {
    if (this.held.delete(message)) this.replies.nak(message.raw);
  }

  handBackAll(): void {
    for (const message of this.held) this.handBack(message);
    this.deadLetterContext.abort();
    this.stopHeartbeat();
  }

  private keepAlive(): void {
    if (this.held.size === 0 || this.server.connection.isClosed()) return this.stopHeartbeat();
    const { keepAliveFor = 60 * MINUTE } = this.options;
    for (const message of this.held) {
      const age = this.heartbeats - message.receivedAt;
      if (age * this.interval >= keepAliveFor) this.held.delete(message);
      else if (age > 0) this.replies.keepAlive(message.raw);
    }
    this.heartbeats++;
  }

  private stopHeartbeat(): void {
    clearInterval(this.heartbeat);
    this.heartbeat = undefined;
    this.onIdle?.();
  }
}
