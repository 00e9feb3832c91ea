import type { ConsumerInfo } from '@nats-io/jetstream';
import { Queue } from '../collections/queue.js';
import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import { onRunEnd } from '../kit/lifetime.js';
import type { Outlet } from '../kit/outlet.js';
import { proceed, type TaskContext } from '../kit/promises.js';
import { Timer } from '../kit/timer.js';
import { macrotask } from '../schedulers/real-time.js';
import { MEGABYTE } from './byte-window.js';
import type { Delivery } from './message.js';
import { sizeOf } from './pull-limiter.js';
import { Puller } from './puller.js';
import { Server, type ServerOptions } from './server.js';
import { UnackedMessages, type CustodyOptions } from './unacked.js';

export interface ReadJetStreamOptions extends CustodyOptions, ServerOptions {
  /** How many messages to fetch ahead of demand, from 0. Default: 128, and `concurrency` for `processJetStream`. */
  prefetch?: number;
  /** Completes when the consumer has no message left, in place of waiting for more. Default: false. */
  untilEmpty?: boolean;
  /** Completes when this is aborted, and lets the messages that are being processed finish. */
  stopSignal?: AbortSignal;
}

export interface ReaderSettings extends ReadJetStreamOptions {
  /** Whether completing waits for the messages already emitted, which may yet fail and come again. */
  awaitsAcks?: boolean;
}

/** No more is fetched ahead of demand while this much is waiting. */
const PREFETCH_BYTES = 16 * MEGABYTE;

/** The shortest and the longest wait before asking again whether the consumer is empty, in milliseconds. */
const FIRST_POLL = 10;
const LAST_POLL = 500;

/** Turns one subscriber's demand into pulls. */
export class ConsumerReader {
  private readonly fetched = new Queue<Delivery>();
  private fetchedBytes = 0;
  private readonly unacked: UnackedMessages;
  private readonly puller: Puller;
  private readonly poll: Timer;
  private arrivals = 0;
  /** Set once it fetches no more. Resolves when the messages that were under way have arrived. */
  private stopped: Promise<void> | undefined = undefined;
  private completed = false;
  private readonly resume = (): void => this.out.drain();

  constructor(
    private readonly out: Outlet<Delivery>,
    private readonly server: Server,
    private readonly consumer: ConsumerInfo,
    private readonly context: TaskContext,
    private readonly settings: ReaderSettings,
  ) {
    // A second `Server`: the first stops believing "not found" once it has found the consumer, but dead letters may
    // really have no stream.
    const answers = new Server(server.operator, server.connection, settings);
    const unacked = (this.unacked = new UnackedMessages(answers, consumer, settings, out));
    this.poll = new Timer(out, macrotask);
    this.puller = new Puller(out, server, consumer, context, {
      message: (raw) => {
        this.arrivals++;
        this.fetched.push(unacked.take(raw));
        this.fetchedBytes += sizeOf(raw);
        out.drain();
      },
      lateMessage: (raw) => unacked.replies.nak(raw),
    });
    out.onRelease(() => this.release());
    this.puller.open();
    if (settings.untilEmpty) this.finishIfEmpty(consumer, FIRST_POLL);
  }

  serve(): void {
    const { out, fetched, puller, unacked, settings } = this;
    while (fetched.size > 0 && out.ready) out.push(this.takeFetched());
    if (this.stopped !== undefined) {
      this.completed = !out.closed && (!settings.awaitsAcks || unacked.size === 0);
      if (this.completed) out.complete();
      return;
    }
    const { prefetch = DEFAULT_PREFETCH } = settings;
    const window = Math.max(prefetch, Math.min(out.demand, DEFAULT_PREFETCH));
    const expected = puller.outstanding + fetched.size;
    if (expected >= window || expected > window / 2 || this.fetchedBytes >= PREFETCH_BYTES) return;
    if (!unacked.replies.defers(this.resume)) puller.pull(window - expected);
  }

  /** Completes the stream. The messages that it has emitted stay alive. */
  finish(): void {
    void this.stop();
    this.out.drain();
  }

  private takeFetched(): Delivery {
    const message = this.fetched.shift();
    this.fetchedBytes -= sizeOf(message.raw);
    return message;
  }

  private stop(): Promise<void> {
    // The pulls end first, or they would fetch the messages that are handed back.
    this.stopped ??= this.puller.stop();
    this.poll.stop();
    while (this.fetched.size > 0) this.unacked.handBack(this.takeFetched());
    return this.stopped;
  }

  /** Resolves when the server has every answer given so far, so that the process may exit. */
  private release(): Promise<unknown> {
    const { unacked, out } = this;
    const stopped = this.stop();
    if (!this.completed) unacked.handBackAll();
    else if (unacked.size > 0) unacked.onIdle = onRunEnd(out, (succeeded) => this.endRun(stopped, succeeded));
    return this.flush(stopped);
  }

  private endRun(stopped: Promise<void>, succeeded: boolean): Promise<unknown> {
    // A run that succeeds may have given the messages that are still held to its caller.
    if (!succeeded) this.unacked.handBackAll();
    return this.flush(stopped);
  }

  private flush(stopped: Promise<void>): Promise<unknown> {
    const { server, unacked } = this;
    unacked.replies.sendAcks();
    return server.awaitAtClose(stopped.then(() => server.connection.flush()));
  }

  private finishIfEmpty({ num_pending, num_ack_pending }: ConsumerInfo, wait: number): void {
    // An operator such as `buffer` may be holding the last messages until the stream completes.
    const heldDownstream = (): number => (this.settings.awaitsAcks ? 0 : this.unacked.unanswered);
    if (num_pending === 0 && this.fetched.size === 0 && num_ack_pending <= heldDownstream()) {
      // A consumer counts a message only some time after the stream has confirmed it, but a pull finds it at once.
      if (this.puller.empty) return this.finish();
      this.puller.probe();
    }
    this.askWhenQuiet(wait);
  }

  private askWhenQuiet(wait: number): void {
    const { out, server, consumer, arrivals } = this;
    if (this.stopped !== undefined) return;
    this.poll.start(wait, () => {
      if (this.arrivals !== arrivals) return this.askWhenQuiet(FIRST_POLL);
      const longer = Math.min(2 * wait, LAST_POLL);
      if (this.fetched.size > 0) return this.askWhenQuiet(longer);
      const answer = server.consumerInfo(consumer.stream_name, consumer.name, this.context);
      proceed(out, answer, (info) => this.finishIfEmpty(info, longer));
    });
  }
}
