import type { Msg, MsgHdrs } from '@nats-io/nats-core';
import type { Replies } from './replies.js';

/** A message from a JetStream consumer. It is kept alive until `ack` or `fail` is called, or the stream is cancelled. */
export interface JetStreamMessage {
  readonly subject: string;
  readonly data: Uint8Array;
  readonly headers: MsgHdrs | undefined;
  /** Its place in its stream, the same on every delivery. */
  readonly sequence: number;
  /** How many times it has been delivered, counting this one. */
  readonly deliveries: number;
  /** The data as UTF-8 text. */
  string(): string;
  /** The data parsed as JSON. */
  json<T = unknown>(): T;
  /** Says that its processing has finished. */
  ack(): void;
  /** Has it delivered again after `backoff`, or sent to `deadLetter` if this was its last delivery. */
  fail(error: unknown): void;
}

export interface Acknowledger {
  readonly replies: Replies;
  ack(message: Delivery): void;
  fail(message: Delivery, error: unknown): Promise<void>;
  watchResult(answering: Promise<void>): void;
}

export class Delivery implements JetStreamMessage {
  /** Whether its holder has called `ack` or `fail`. */
  settled = false;

  constructor(
    readonly raw: Msg,
    readonly receivedAt: number,
    private readonly acknowledger: Acknowledger,
  ) {}

  get subject(): string {
    return this.raw.subject;
  }

  get data(): Uint8Array {
    return this.raw.data;
  }

  get headers(): MsgHdrs | undefined {
    return this.raw.headers;
  }

  get deliveries(): number {
    return Number(this.origin[0]);
  }

  get sequence(): number {
    return Number(this.origin[1]);
  }

  /** When its stream stored it, in nanoseconds since the epoch. */
  get storedAt(): string {
    return this.origin[3];
  }

  string(): string {
    return this.raw.string();
  }

  json<T>(): T {
    return this.raw.json<T>();
  }

  ack(): void {
    this.acknowledger.ack(this);
    this.acknowledger.replies.sendAcks();
  }

  /** `ack`, for a caller whose stream is still running. It goes out with the others of this turn of the event loop. */
  ackSoon(): void {
    this.acknowledger.ack(this);
  }

  fail(error: unknown): void {
    this.acknowledger.watchResult(this.retryOrDeadLetter(error));
  }

  /** `fail`, for a caller that waits. Rejects if the message can be neither retried nor sent as a dead letter. */
  retryOrDeadLetter(error: unknown): Promise<void> {
    return this.acknowledger.fail(this, error);
  }

  /** What a logger sees, which must not lead to the connection and its password. */
  toJSON(): object {
    const { subject, sequence, deliveries } = this;
    return { subject, sequence, deliveries, data: this.string() };
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }

  // $JS.ACK.[domain.account.]stream.consumer.deliveries.sequence.consumerSequence.time.pending[.…]
  private get origin(): string[] {
    const tokens = this.raw.reply!.split('.');
    return tokens.slice(tokens.length === 9 ? 4 : 6);
  }
}
