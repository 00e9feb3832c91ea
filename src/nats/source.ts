import { AckPolicy } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/nats-core';
import { producer } from '../kit/producer.js';
import { Abortable, proceed } from '../kit/promises.js';
import { onAbort } from '../kit/signals.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import * as checkNats from './checks.js';
import type { Delivery } from './message.js';
import { ConsumerReader, type ReaderSettings } from './reader.js';
import { reading, Server, SERVER_OPTIONS, type ServerOptions } from './server.js';
import { CUSTODY_OPTIONS, type CustodyOptions } from './unacked.js';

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

export function jetStreamSource(
  name: string,
  connection: NatsConnection,
  stream: string,
  consumer: string,
  settings: ReadJetStreamOptions & ReaderSettings,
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
