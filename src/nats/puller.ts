import type { ConsumerInfo } from '@nats-io/jetstream';
import { createInbox, type Msg, type Subscription } from '@nats-io/nats-core';
import type { Outlet } from '../kit/outlet.js';
import { proceed, type TaskContext } from '../kit/promises.js';
import { Timer } from '../kit/timer.js';
import { describe } from '../protocol/errors.js';
import { ignore } from '../protocol/promises.js';
import { macrotask } from '../schedulers/real-time.js';
import { PullLimiter, sizeOf } from './pull-limiter.js';
import { endOf, pullsFor } from './pulls.js';
import { reading, type Server } from './server.js';
import { NO_ANSWER, TICK, Watchdog } from './watchdog.js';

/** How long a pull waits for messages, in milliseconds. The server then says so, which shows that it is alive. */
const EXPIRY = 2000;
const PROBE_EXPIRY = 20;

interface PullHandlers {
  message(raw: Msg): void;
  /** Takes a message that was already on its way when its pull was given up. */
  lateMessage(raw: Msg): void;
}

/**
 * Sends a consumer's pulls, and moves to a new inbox whenever some may have been lost. It does without the client's
 * `fetch` and `consume`, which pull again on their own and drop the messages that are on their way when stopped.
 */
export class Puller {
  /** Messages asked for and not yet received. */
  outstanding = 0;
  /** Whether a pull has expired since the last message came. */
  empty = false;
  private probing = false;
  private inbox: Subscription | undefined = undefined;
  private stopped = false;
  private readonly limiter: PullLimiter;
  private readonly watchdog: Watchdog;
  private readonly timer: Timer;
  private readonly action: string;

  constructor(
    private readonly out: Outlet<unknown>,
    private readonly server: Server,
    private consumer: ConsumerInfo,
    private readonly context: TaskContext,
    private readonly handlers: PullHandlers,
  ) {
    this.limiter = new PullLimiter(server.connection);
    this.watchdog = new Watchdog(server.connection, server.timeout + EXPIRY + 2 * TICK);
    this.timer = new Timer(out, macrotask);
    this.action = reading(consumer.stream_name, consumer.name);
  }

  open(): void {
    const { out, server } = this;
    if (this.stopped) return;
    if (server.disconnected) throw server.closed(this.action);
    // The client's own types leave out the options, but a user's permissions may depend on this one.
    const { inboxPrefix } = (server.connection as { options?: { inboxPrefix?: string } }).options ?? {};
    const inbox = server.connection.subscribe(createInbox(inboxPrefix), {
      // A throw from here would stop the client from reading its socket.
      callback: (error, raw) =>
        out.attempt(() => {
          if (error !== null) throw server.cannot(this.action, describe(error), error);
          if (inbox === this.inbox) this.receive(raw);
          else if (raw.reply) this.handlers.lateMessage(raw);
        }),
    });
    void inbox.closed.then(() => inbox === this.inbox && out.error(server.closed(this.action)));
    this.inbox = inbox;
    this.watchdog.restart();
    this.watch();
  }

  /** Asks for up to `wanted` more messages, unless enough are under way or the inbox is being replaced. */
  pull(wanted: number): void {
    const { messages, bytes } = this.limiter.limits(this.consumer.config);
    if (this.outstanding <= messages / 2) this.ask(Math.min(wanted, messages - this.outstanding), EXPIRY, bytes);
  }

  /** Sends a short pull, whose expiry sets `empty`. */
  probe(): void {
    if (this.probing && this.outstanding > 0) return;
    this.probing = true;
    this.ask(1, PROBE_EXPIRY);
  }

  /** Pulls no more. Resolves when the messages that were under way have arrived, if the link stays up. */
  stop(): Promise<void> {
    this.stopped = true;
    this.limiter.close();
    return this.close();
  }

  private ask(count: number, expiry: number, bytes?: number): void {
    if (this.inbox === undefined || this.server.disconnected) return;
    for (const pull of pullsFor(this.consumer.config, count, expiry, bytes)) this.send('MSG.NEXT', pull, this.inbox);
    this.outstanding += count;
  }

  private async close(): Promise<void> {
    const { inbox, outstanding } = this;
    this.inbox = undefined;
    this.outstanding = 0;
    this.timer.stop();
    // Draining fails only if the inbox or the connection is closed already.
    const drained = inbox?.drain().catch(ignore);
    // Asking about a consumer makes the server drop the pulls that nobody listens to. Server 2.9 would otherwise spend
    // the next message that is handed back on such a pull, and deliver it again only after `ack_wait`.
    if (inbox !== undefined && outstanding > 0 && !this.server.disconnected) this.send('INFO', '', inbox);
    await drained;
  }

  private receive(raw: Msg): void {
    if (raw.reply) {
      this.countAnswered(1);
      this.empty = this.probing = false;
      this.limiter.arrived(sizeOf(raw));
      return this.handlers.message(raw);
    }
    const { reason, unserved } = endOf(raw.headers!);
    if (reason === 'served') return;
    const answer = `the server answered ${raw.headers!.status}`;
    if (reason === 'refused') throw this.server.cannot(this.action, answer);
    if (reason === 'deleted') this.server.notFoundIsFinal = true;
    if (reason === 'deleted' || reason === 'interrupted') return this.resubscribe(answer);
    if (reason === 'overflowed') this.limiter.overflowed();
    else this.empty = true;
    this.countAnswered(unserved);
    this.out.drain();
  }

  private countAnswered(count: number): void {
    this.outstanding -= count;
    this.watchdog.restart();
    this.watchdog.resetTimeout();
  }

  private watch(): void {
    if (this.outstanding > 0 && !this.watchdog.tick()) this.resubscribe(NO_ANSWER);
    else this.timer.start(TICK, () => this.watch());
  }

  private resubscribe(reason: string): void {
    const { out, server, consumer, context, watchdog } = this;
    if (watchdog.overdue) throw server.gaveUp(this.action, reason);
    void this.close();
    const reopen = (info: ConsumerInfo): void => {
      // The pull may have failed because the consumer's limits have changed.
      this.consumer = info;
      this.open();
      out.drain();
    };
    proceed(out, watchdog.pause(), () => {
      if (!this.stopped) proceed(out, server.consumerInfo(consumer.stream_name, consumer.name, context), reopen);
    });
  }

  private send(request: string, body: string, inbox: Subscription): void {
    const { server, consumer } = this;
    const subject = `${server.apiPrefix}.CONSUMER.${request}.${consumer.stream_name}.${consumer.name}`;
    server.connection.publish(subject, body, { reply: inbox.getSubject() });
  }
}
