import { AckPolicy } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import { producer } from '../kit/producer.js';
import { Abortable, proceed, type TaskContext } from '../kit/promises.js';
import { onAbort } from '../kit/signals.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { Completable, Flowable } from '../streams/index.js';
import * as checkNats from './checks.js';
import type { Delivery, JetStreamMessage } from './message.js';
import { processEach } from './process.js';
import { ConsumerReader, type ReaderSettings, type ReadJetStreamOptions } from './reader.js';
import { reading, Server, SERVER_OPTIONS } from './server.js';
import { CUSTODY_OPTIONS } from './unacked.js';

export interface ProcessJetStreamOptions extends ReadJetStreamOptions {
  /** How many messages are processed at a time. Default: 1. */
  concurrency?: number;
}

const READ_OPTIONS = {
  prefetch: check.index,
  untilEmpty: check.flag,
  stopSignal: check.signal,
  ...CUSTODY_OPTIONS,
  ...SERVER_OPTIONS,
};

/**
 * The messages of a durable pull consumer, each of which you answer with `ack()` or `fail(error)`.
 * @example
 * readJetStream(connection, 'ORDERS', 'billing').bufferTime(100).forEach(async (batch) => {
 *   await save(batch.map((message) => message.json()));
 *   for (const message of batch) message.ack();
 * });
 * @remarks Fetches what is requested, and at most `prefetch` more. A cancel or a failure hands back every unanswered message.
 */
export function readJetStream(
  connection: NatsConnection,
  stream: string,
  consumer: string,
  options?: ReadJetStreamOptions,
): Flowable<JetStreamMessage> {
  const name = 'readJetStream';
  return new Flowable(jetStreamSource(name, connection, stream, consumer, check.options(name, options, READ_OPTIONS)));
}

/**
 * Calls `fn` for each message of a durable pull consumer, and acknowledges the message once the promise or
 * stream that it returns has succeeded.
 * @example
 * processJetStream(connection, 'ORDERS', 'billing', (message) => bill(message.json()), { deadLetter: 'dead.orders' });
 * @remarks Holds `concurrency` messages in `fn`, and `prefetch` more. Cancelling hands all of them back.
 */
export function processJetStream(
  connection: NatsConnection,
  stream: string,
  consumer: string,
  fn: (message: JetStreamMessage, context: TaskContext) => unknown,
  options?: ProcessJetStreamOptions,
): Completable {
  const name = 'processJetStream';
  check.callback(name, fn);
  const checked = check.options(name, options, { concurrency: check.size, ...READ_OPTIONS });
  const { concurrency = 1, prefetch = concurrency } = checked;

  const messages = jetStreamSource(name, connection, stream, consumer, { ...checked, prefetch, awaitsAcks: true });
  return new Completable(processEach(name, messages, fn, concurrency));
}

function jetStreamSource(
  name: string,
  connection: NatsConnection,
  stream: string,
  consumer: string,
  settings: ReaderSettings,
): Source<Delivery> {
  checkNats.connection(name, connection);
  checkNats.name(name, stream, 'the stream');
  checkNats.name(name, consumer, 'the consumer');
  return producer<Delivery>(name, (out) => {
    const server = new Server(name, connection, settings);
    const context = new Abortable();
    const { stopSignal } = settings;
    let reader: ConsumerReader | undefined;
    const stop = (): void => out.attempt(() => (reader === undefined ? out.complete() : reader.finish()));
    out.onRelease(() => context.abort());
    if (stopSignal?.aborted) return stop();
    if (stopSignal !== undefined) out.onRelease(onAbort(stopSignal, stop));

    proceed(out, server.consumerInfo(stream, consumer, context), (info) => {
      if (out.closed) return;
      if (info.config.ack_policy !== AckPolicy.Explicit) {
        const reason = `its ack_policy is "${info.config.ack_policy}", which can lose messages. Make it "explicit".`;
        throw server.cannot(reading(stream, consumer), reason);
      }
      reader = new ConsumerReader(out, server, info, context, settings);
      out.drain();
    });
    return { pull: () => reader?.serve() };
  });
}
