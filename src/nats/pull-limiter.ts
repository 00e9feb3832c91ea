import { DeliverPolicy, type ConsumerConfig } from '@nats-io/jetstream';
import type { Msg, NatsConnection } from '@nats-io/nats-core';
import { ByteWindow, MAX_WINDOW, MEGABYTE } from './byte-window.js';

/** Half of what a server queues for a client before it drops the connection. */
const SAFE_BACKLOG = 32 * MEGABYTE;

/** How much of the expected size is left after a smaller message. */
const DECAY = 0.9;

/** How many readers each connection has. They share the server's queue for it. */
const readers = new WeakMap<NatsConnection, number>();

/**
 * Bounds the bytes that a reader has under way. It goes by the sizes of recent messages, and leaves the server's
 * `max_bytes` to catch a sudden rise: server 2.9 delays a second delivery that meets that limit until `ack_wait`.
 */
export class PullLimiter {
  private readonly byteWindow = new ByteWindow();
  private expectedSize: number | undefined = undefined;

  constructor(private readonly connection: NatsConnection) {
    readers.set(connection, (readers.get(connection) ?? 0) + 1);
  }

  /** How many messages may be under way, and the most bytes for a pull of more than one. */
  limits(config: ConsumerConfig): { messages: number; bytes?: number } {
    const sharers = readers.get(this.connection)!;
    const largest = this.connection.info?.max_payload ?? MEGABYTE;
    const allowed = Math.min(this.byteWindow.bytes, Math.ceil(MAX_WINDOW / sharers), config.max_bytes || Infinity);
    const fitting = (bytes: number, size = Infinity): number => Math.max(1, Math.floor(bytes / size));
    const messages = fitting(allowed, this.expectedSize);
    // Such a consumer skips for good a message that meets `max_bytes`.
    if (config.deliver_policy === DeliverPolicy.LastPerSubject) {
      return { messages: Math.min(messages, fitting(SAFE_BACKLOG / sharers, largest)) };
    }
    return { messages, bytes: Math.min(allowed + largest, config.max_bytes || Infinity) };
  }

  arrived(size: number): void {
    this.byteWindow.add(size);
    this.expectedSize = Math.max(size, (this.expectedSize ?? 0) * DECAY);
  }

  /** The next message is too large for a pull, so it is to be fetched alone. */
  overflowed(): void {
    this.expectedSize = undefined;
  }

  close(): void {
    readers.set(this.connection, readers.get(this.connection)! - 1);
  }
}

/** A message's size as the server counts it. The client's own types leave the method out. */
export const sizeOf = (raw: Msg): number => (raw as Msg & { size(): number }).size();
