import {
  jetstream,
  JetStreamApiCodes,
  type ConsumerInfo,
  type JetStreamApiError,
  type JetStreamClient,
  type JetStreamPublishOptions,
} from '@nats-io/jetstream';
import type { NatsConnection, Payload } from '@nats-io/nats-core';
import type { TaskContext } from '../kit/promises.js';
import * as check from '../protocol/checks.js';
import { describe, TimeoutError } from '../protocol/errors.js';
import { macrotask } from '../schedulers/real-time.js';
import * as checkNats from './checks.js';

export interface ServerOptions {
  /** How long to keep trying a server that does not answer, in milliseconds. Default: 30,000. */
  timeout?: number;
  /** The JetStream domain, where the servers have one. */
  domain?: string;
}

export const SERVER_OPTIONS = { timeout: check.period, domain: checkNats.name };

/** How long one request may go unanswered, and the pause before the next, in milliseconds. */
const ATTEMPT = 3000;
export const PAUSE = 250;

const UNAVAILABLE = 503;
const NOT_FOUND: unknown[] = [JetStreamApiCodes.StreamNotFound, JetStreamApiCodes.ConsumerNotFound];

/** The client's name for a request that nobody listens to, as during an election or with no such stream. */
const NO_RESPONDERS = 'JetStreamNotEnabled';

/** One subscription's requests to JetStream. They outlast a restart or an election, and say why when they give up. */
export class Server {
  readonly timeout: number;
  readonly apiPrefix: string;
  /** Whether "not found" is final. A server that is catching up says it of things that were there a moment ago. */
  believesNotFound = true;
  private readonly client: JetStreamClient;

  constructor(
    readonly operator: string,
    readonly connection: NatsConnection,
    { timeout = 30_000, domain }: ServerOptions,
  ) {
    this.timeout = timeout;
    this.apiPrefix = domain === undefined ? '$JS.API' : `$JS.${domain}.API`;
    this.client = jetstream(connection, { apiPrefix: this.apiPrefix, timeout: Math.min(timeout, ATTEMPT) });
  }

  consumerInfo(stream: string, consumer: string, context: TaskContext): Promise<ConsumerInfo> {
    const ask = async (): Promise<ConsumerInfo> => (await this.client.consumers.get(stream, consumer)).info(true);
    return this.persist(reading(stream, consumer), ask, context);
  }

  /** Resolves once a stream has stored the message. Its id keeps a second attempt from storing it twice. */
  publish(
    subject: string,
    data: Payload,
    options: Partial<JetStreamPublishOptions> & { msgID: string },
    context?: TaskContext,
  ): Promise<unknown> {
    const explain = async (error: Error): Promise<never> => {
      // Throws "no stream matches subject", if that is the reason.
      if (error.name === NO_RESPONDERS) await (await this.client.jetstreamManager(false)).streams.find(subject);
      throw error;
    };
    const send = (): Promise<unknown> => this.client.publish(subject, data, options).catch(explain);
    return this.persist(`publish to "${subject}"`, send, context);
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

  private async persist<T>(action: string, attempt: () => Promise<T>, context?: TaskContext): Promise<T> {
    const deadline = performance.now() + this.timeout;
    for (;;) {
      try {
        const answer = await attempt();
        this.believesNotFound = false;
        return answer;
      } catch (cause) {
        context?.signal.throwIfAborted();
        if (this.connection.isClosed() || this.connection.isDraining()) throw this.closed(action, cause);
        if (!this.mayPass(cause as JetStreamApiError)) throw this.cannot(action, describe(cause), cause);
        if (performance.now() >= deadline) throw this.gaveUp(action, describe(cause), cause);
      }
      await new Promise<void>((resolve) => macrotask.schedule(resolve, PAUSE));
      context?.signal.throwIfAborted();
    }
  }

  // By name, since the connection may come from another copy of the client.
  private mayPass({ name, code, status, cause }: JetStreamApiError): boolean {
    if (NOT_FOUND.includes(code)) return !this.believesNotFound;
    if (name === 'RequestError') return (cause as Error | undefined)?.name !== 'PermissionViolationError';
    return name === 'TimeoutError' || name === NO_RESPONDERS || status === UNAVAILABLE;
  }
}

export const reading = (stream: string, consumer: string): string =>
  `read consumer "${consumer}" of stream "${stream}"`;
