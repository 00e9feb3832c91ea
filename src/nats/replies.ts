import { nanos, type Msg } from '@nats-io/nats-core';
import { Queue } from '../collections/queue.js';
import { macrotask } from '../schedulers/real-time.js';
import type { Server } from './server.js';

const [ACK, NAK, WORKING] = ['+ACK', '-NAK', '+WPI'].map((word) => new TextEncoder().encode(word));

/** What a reader tells the server about its messages. */
export class Replies {
  private readonly acks = new Queue<Msg>();
  private scheduled = false;
  private afterAcks: (() => void) | undefined = undefined;

  constructor(private readonly server: Server) {}

  /** Waits for `sendAcks` or the next turn of the event loop: a write to the socket for each would halve the rate. */
  ack(raw: Msg): void {
    this.acks.push(raw);
    if (this.scheduled) return;
    this.scheduled = true;
    macrotask.schedule(() => {
      this.scheduled = false;
      this.sendAcks();
      const { afterAcks } = this;
      this.afterAcks = undefined;
      afterAcks?.();
    });
  }

  /** If acknowledgements are waiting, runs `task` when they go, so that what it sends shares their write. */
  defers(task: () => void): boolean {
    if (this.acks.size === 0) return false;
    this.afterAcks = task;
    return true;
  }

  sendAcks(): void {
    while (this.acks.size > 0) this.send(this.acks.shift(), ACK);
  }

  /** Lets the server deliver a message again after `delay` milliseconds. */
  nak(raw: Msg, delay = 0): void {
    this.send(raw, delay > 0 ? `-NAK {"delay":${nanos(Math.ceil(delay))}}` : NAK);
  }

  keepAlive(raw: Msg): void {
    this.send(raw, WORKING);
  }

  private send(raw: Msg, word: Uint8Array | string): void {
    try {
      raw.respond(word);
    } catch (error) {
      // With the connection gone, the server takes the message back by itself.
      if (!this.server.disconnected) throw error;
    }
  }
}
