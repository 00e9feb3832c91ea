import { AckPolicy, type ConsumerInfo } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import type { Outlet } from '../kit/outlet.js';
import { producer } from '../kit/producer.js';
import { Abortable, proceed, type TaskContext } from '../kit/promises.js';
import { Queue } from '../kit/queue.js';
import type { Source } from '../kit/source.js';
import { Timer } from '../kit/timer.js';
import * as check from '../protocol/checks.js';
import { macrotask } from '../schedulers/real-time.js';
import * as checkNats from './checks.js';
import { Custody, CUSTODY_OPTIONS, type CustodyOptions } from './custody.js';
import type { Delivery } from './message.js';
import { Puller } from './puller.js';
import { reading, Server, SERVER_OPTIONS, type ServerOptions } from './server.js';

export interface ReadJetStreamOptions extends CustodyOptions, ServerOptions {
  /** How many messages to fetch ahead of demand, from 0. Default: 128, and `concurrency` for `processJetStream`. */
  prefetch?: number;
  /** Completes when the consumer has no message left, in place of waiting for more. Default: false. */
  untilEmpty?: boolean;
  /** Completes when this is aborted, and lets the messages that are being processed finish. */
  stopSignal?: AbortSignal;
}

export const READ_OPTIONS = {
  prefetch: check.index,
  untilEmpty: check.flag,
  stopSignal: check.signal,
  ...CUSTODY_OPTIONS,
  ...SERVER_OPTIONS,
};

interface Settings extends ReadJetStreamOptions {
  /** Whether `untilEmpty` waits for the messages already emitted, which may yet fail and come again. */
  awaitsAcks?: boolean;
}

/** The shortest and the longest wait before asking again whether the consumer is empty, in milliseconds. */
const FIRST_POLL = 10;
const LAST_POLL = 500;

export function jetStreamSource(
  name: string,
  connection: NatsConnection,
  stream: string,
  consumer: string,
  settings: Settings,
): Source<Delivery> {
  checkNats.connection(name, connection);
  checkNats.name(name, stream, 'the stream');
  checkNats.name(name, consumer, 'the consumer');
  return producer<Delivery>(name, (out) => {
    const server = new Server(name, connection, settings);
    const context = new Abortable();
    const { stopSignal } = settings;
    let reader: Reader | undefined;
    const stop = (): void => (reader === undefined ? out.complete() : reader.finish());
    out.onRelease(() => context.abort());
    if (stopSignal?.aborted) return stop();
    stopSignal?.addEventListener('abort', stop);
    out.onRelease(() => stopSignal?.removeEventListener('abort', stop));

    proceed(out, server.consumerInfo(stream, consumer, context), (info) => {
      if (out.closed) return;
      if (info.config.ack_policy !== AckPolicy.Explicit) {
        const reason = `its ack_policy is "${info.config.ack_policy}", which can lose messages. Make it "explicit".`;
        throw server.cannot(reading(stream, consumer), reason);
      }
      reader = new Reader(out, server, info, context, settings);
      out.drain();
    });
    return { pull: () => reader?.serve() };
  });
}

/** Turns one subscriber's demand into pulls. */
class Reader {
  private readonly fetched = new Queue<Delivery>();
  private readonly custody: Custody;
  private readonly puller: Puller;
  private readonly poll: Timer;
  private arrivals = 0;
  private finished = false;

  constructor(
    private readonly out: Outlet<Delivery>,
    private readonly server: Server,
    private readonly consumer: ConsumerInfo,
    private readonly context: TaskContext,
    private readonly settings: Settings,
  ) {
    // A Server of its own, since finding the consumer does not show that dead letters have a stream.
    const deadLetters = new Server(server.operator, server.connection, settings);
    const custody = (this.custody = new Custody(deadLetters, consumer, settings, (error) => out.error(error)));
    this.poll = new Timer(out, macrotask);
    this.puller = new Puller(out, server, consumer, context, {
      message: (raw) => {
        this.arrivals++;
        this.fetched.push(custody.take(raw));
        out.drain();
      },
      stray: (raw) => custody.refuse(raw),
    });
    // After the puller's own release, or what is handed back would go straight to its open pulls.
    out.onRelease(() => {
      while (this.fetched.size > 0) custody.handBack(this.fetched.shift());
      if (!this.finished) custody.handBackAll();
    });
    this.puller.open();
    if (settings.untilEmpty) this.finishIfEmpty(consumer, FIRST_POLL);
  }

  serve(): void {
    const { out, fetched, puller } = this;
    while (fetched.size > 0 && out.ready) out.push(fetched.shift());
    const { prefetch = DEFAULT_PREFETCH } = this.settings;
    const window = Math.max(prefetch, Math.min(out.demand, DEFAULT_PREFETCH));
    const promised = puller.outstanding + fetched.size;
    if (promised < window && promised <= window / 2) puller.pull(window - promised);
  }

  /** Completes the stream. The messages that it has emitted stay alive. */
  finish(): void {
    this.finished = true;
    this.out.complete();
  }

  private finishIfEmpty({ num_pending, num_ack_pending }: ConsumerInfo, wait: number): void {
    // An operator such as `buffer` may be holding the last messages until the stream completes.
    const excused = this.settings.awaitsAcks ? 0 : this.custody.size;
    if (num_pending === 0 && this.fetched.size === 0 && num_ack_pending <= excused) this.finish();
    else this.askWhenQuiet(wait);
  }

  private askWhenQuiet(wait: number): void {
    const { out, server, consumer, arrivals } = this;
    this.poll.start(wait, () => {
      if (this.arrivals !== arrivals) return this.askWhenQuiet(FIRST_POLL);
      const longer = Math.min(2 * wait, LAST_POLL);
      if (this.fetched.size > 0) return this.askWhenQuiet(longer);
      const answer = server.consumerInfo(consumer.stream_name, consumer.name, this.context);
      proceed(out, answer, (info) => this.finishIfEmpty(info, longer));
    });
  }
}
