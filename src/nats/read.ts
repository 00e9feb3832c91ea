import type { NatsConnection } from '@nats-io/nats-core';
import type { TaskContext } from '../kit/promises.js';
import * as check from '../protocol/checks.js';
import { Completable, Flowable } from '../streams/index.js';
import type { JetStreamMessage } from './message.js';
import { processEach } from './process.js';
import { jetStreamSource, READ_OPTIONS, type ReadJetStreamOptions } from './source.js';

export interface ProcessJetStreamOptions extends ReadJetStreamOptions {
  /** How many messages are processed at a time. Default: 1. */
  concurrency?: number;
}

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
