import type { ConsumerInfo } from '@nats-io/jetstream';
import { createInbox, millis, nanos, type Msg, type Subscription } from '@nats-io/nats-core';
import type { Outlet } from '../kit/outlet.js';
import { proceed, type TaskContext } from '../kit/promises.js';
import { Timer } from '../kit/timer.js';
import { describe } from '../protocol/errors.js';
import { macrotask } from '../schedulers/real-time.js';
import { PAUSE, reading, type Server } from './server.js';

/** How long a pull waits for messages, in milliseconds. The server then says so, which shows that it is alive. */
const EXPIRY = 2000;

/** Silence is counted in ticks, so that a blocked event loop does not pass for a dead server. */
const TICK = 500;
const SILENT_TICKS = EXPIRY / TICK + 3;

const EXPIRED = 408;

export interface PullHandlers {
  message(raw: Msg): void;
  /** Takes a message that was already on its way when its pull was given up. */
  stray(raw: Msg): void;
}

/**
 * Sends a consumer's pulls, and starts afresh whenever some may have been lost. It does without the client's
 * `fetch` and `consume`, which pull again on their own and drop the messages that are on their way when stopped.
 */
export class Puller {
  /** Messages asked for and not yet received. */
  outstanding = 0;
  private inbox: Subscription | undefined = undefined;
  private silentTicks = 0;
  private troubledSince: number | undefined = undefined;
  private readonly timer: Timer;
  private readonly action: string;

  constructor(
    private readonly out: Outlet<unknown>,
    private readonly server: Server,
    private readonly consumer: ConsumerInfo,
    private readonly context: TaskContext,
    private readonly handlers: PullHandlers,
  ) {
    this.timer = new Timer(out, macrotask);
    this.action = reading(consumer.stream_name, consumer.name);
    out.onRelease(() => this.close());
  }

  open(): void {
    if (this.out.closed) return;
    const { connection } = this.server;
    // The client's own types leave out the options, but a user's permissions may depend on this one.
    const { inboxPrefix } = (connection as { options?: { inboxPrefix?: string } }).options ?? {};
    const inbox = connection.subscribe(createInbox(inboxPrefix), {
      callback: (error, raw) => {
        if (error !== null) this.out.error(this.server.cannot(this.action, describe(error), error));
        else if (inbox === this.inbox) this.receive(raw);
        else if (raw.reply) this.handlers.stray(raw);
      },
    });
    void inbox.closed.then(() => inbox === this.inbox && this.out.error(this.server.closed(this.action)));
    this.inbox = inbox;
    this.silentTicks = 0;
    this.watch();
  }

  /** Asks for `count` more messages, unless it is between two inboxes. */
  pull(count: number): void {
    const { inbox, server, consumer } = this;
    if (inbox === undefined || server.connection.isDraining()) return;
    const subject = this.subjectFor('MSG.NEXT');
    const expires = nanos(Math.min(EXPIRY, millis(consumer.config.max_expires || Infinity)));
    for (let left = count; left > 0;) {
      const batch = Math.min(left, consumer.config.max_batch || Infinity);
      server.connection.publish(subject, JSON.stringify({ batch, expires }), { reply: inbox.getSubject() });
      left -= batch;
    }
    this.outstanding += count;
  }

  private receive(raw: Msg): void {
    if (raw.reply) {
      this.heard(1);
      return this.handlers.message(raw);
    }
    const { code, description, status } = raw.headers!;
    const unserved = Number(raw.headers!.get('Nats-Pending-Messages'));
    if (code === EXPIRED && unserved > 0) {
      this.heard(unserved);
      return this.out.drain();
    }
    if (/deleted/i.test(description)) this.server.believesNotFound = true;
    this.startAfresh(`the server answered ${status}`);
  }

  private heard(count: number): void {
    this.outstanding -= count;
    this.silentTicks = 0;
    this.troubledSince = undefined;
  }

  private watch(): void {
    if (this.outstanding > 0 && ++this.silentTicks > SILENT_TICKS) this.startAfresh('the server did not answer');
    else this.timer.start(TICK, () => this.watch());
  }

  private startAfresh(reason: string): void {
    const { out, server, consumer, timer } = this;
    this.close();
    this.troubledSince ??= timer.now();
    if (timer.now() - this.troubledSince > server.timeout) return out.error(server.gaveUp(this.action, reason));
    timer.start(PAUSE, () =>
      proceed(out, server.consumerInfo(consumer.stream_name, consumer.name, this.context), () => {
        this.open();
        out.drain();
      }),
    );
  }

  private close(): void {
    const { inbox, outstanding } = this;
    this.inbox = undefined;
    this.outstanding = 0;
    // Draining lets the strays in. It fails only if the inbox or the connection is closed already.
    inbox?.drain().catch(() => {});
    if (inbox !== undefined && outstanding > 0) this.dropPulls(inbox);
  }

  /**
   * Asking about a consumer makes the server drop the pulls that nobody listens to. Server 2.9 would otherwise spend
   * the next message that is handed back on such a pull, and deliver it again only after `ack_wait`.
   */
  private dropPulls(closed: Subscription): void {
    const { connection } = this.server;
    if (connection.isClosed() || connection.isDraining()) return;
    connection.publish(this.subjectFor('INFO'), '', { reply: closed.getSubject() });
  }

  private subjectFor(request: string): string {
    return `${this.server.apiPrefix}.CONSUMER.${request}.${this.consumer.stream_name}.${this.consumer.name}`;
  }
}
