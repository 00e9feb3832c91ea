import { jetstream, type ConsumerInfo, type JetStreamClient } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import type { TaskContext } from '../kit/promises.js';
import * as check from '../protocol/checks.js';
import { describe, TimeoutError } from '../protocol/errors.js';
import { ignore } from '../protocol/promises.js';
import * as checkNats from './checks.js';
import { isNotFound, isRetryable, isTooLarge } from './faults.js';
import { Watchdog } from './watchdog.js';

export interface ServerOptions {
  /** How long to keep trying a server that does not answer, in milliseconds. Default: 30,000. */
  timeout?: number;
  /** The JetStream domain, where the servers have one. */
  domain?: string;
}

export const SERVER_OPTIONS = { timeout: check.period, domain: checkNats.name };

/** The client's own time limit, which only frees a lost request. A `Watchdog` decides when to stop waiting. */
export const REQUEST_LIMIT = 600_000;

/** How long a stream that has ended waits on a silent link, and on a slow one, in milliseconds. */
const SILENT_CLOSE_TIMEOUT = 2000;
const SLOW_CLOSE_TIMEOUT = 8000;

const SIZE_ADVICE = "Send less, or raise the server's max_payload or the stream's max_msg_size.";

/** One subscription's requests to JetStream. They outlast a restart or an election, and say why when they give up. */
export class Server {
  readonly timeout: number;
  readonly apiPrefix: string;
  readonly client: JetStreamClient;
  /** Whether "not found" is final. A server that is catching up says it of things that were there a moment ago. */
  notFoundIsFinal = true;
  /** How many requests have succeeded after failing. */
  private recoveries = 0;

  constructor(
    readonly operator: string,
    readonly connection: NatsConnection,
    { timeout = 30_000, domain }: ServerOptions,
  ) {
    this.timeout = timeout;
    this.apiPrefix = domain === undefined ? '$JS.API' : `$JS.${domain}.API`;
    this.client = jetstream(connection, { apiPrefix: this.apiPrefix, timeout: REQUEST_LIMIT });
  }

  /** Whether the connection is closed, or about to be. */
  get disconnected(): boolean {
    return this.connection.isClosed() || this.connection.isDraining();
  }

  consumerInfo(stream: string, consumer: string, context: TaskContext): Promise<ConsumerInfo> {
    const ask = async (): Promise<ConsumerInfo> => (await this.client.consumers.get(stream, consumer)).info(true);
    return this.withRetries(reading(stream, consumer), (watchdog) => watchdog.watch(ask(), context), context);
  }

  /** Repeats `attempt` while its errors are transient, until the timeout. */
  async withRetries<T>(action: string, attempt: (watchdog: Watchdog) => Promise<T>, context: TaskContext): Promise<T> {
    const watchdog = new Watchdog(this.connection, this.timeout);
    for (let failed = false, recoveries = this.recoveries; ; failed = true) {
      try {
        const answer = await attempt(watchdog);
        this.notFoundIsFinal = false;
        if (failed) this.recoveries++;
        return answer;
      } catch (cause) {
        context.signal.throwIfAborted();
        if (this.disconnected) throw this.closed(action, cause);
        if (isTooLarge(cause)) throw this.cannot(action, `${describe(cause)}. ${SIZE_ADVICE}`, cause);
        if (isNotFound(cause) ? this.notFoundIsFinal : !isRetryable(cause))
          throw this.cannot(action, describe(cause), cause);
        // Other requests succeed after failing, as when a full stream is being read, so this one keeps trying.
        if (recoveries !== this.recoveries) watchdog.resetTimeout();
        recoveries = this.recoveries;
        if (watchdog.overdue) throw this.gaveUp(action, describe(cause), cause);
      }
      await watchdog.pause();
      context.signal.throwIfAborted();
    }
  }

  /** Waits for what `exchange` sends to reach the server, unless the link is down. */
  awaitAtClose(exchange: Promise<unknown>): Promise<unknown> {
    const watchdog = new Watchdog(this.connection, Math.min(this.timeout, SILENT_CLOSE_TIMEOUT));
    return watchdog.watch(exchange, { signal: AbortSignal.timeout(SLOW_CLOSE_TIMEOUT) }).catch(ignore);
  }

  cannot(action: string, reason: string, cause?: unknown): Error {
    return new Error(`${this.operator}: cannot ${action}: ${reason}`, { cause });
  }

  closed(action: string, cause?: unknown): Error {
    return this.cannot(action, 'the connection is closed. Cancel the stream before closing it, or reconnect.', cause);
  }

  gaveUp(action: string, reason: string, cause?: unknown): Error {
    const advice = 'Check that the server is up, has JetStream enabled, has room and permits this, or raise `timeout`.';
    const what = `could not ${action} for ${this.timeout} ms (${reason})`;
    return new TimeoutError(`${this.operator}: ${what}. ${advice}`, { cause });
  }
}

export const reading = (stream: string, consumer: string): string =>
  `read consumer "${consumer}" of stream "${stream}"`;
