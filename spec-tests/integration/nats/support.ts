import { jetstreamManager } from '@nats-io/jetstream';
import { connect, nanos } from '@nats-io/transport-node';
import { Completable, Flowable, Hooks } from 'millrace';
import { writeJetStream } from 'millrace/nats';
import { afterAll, afterEach, beforeAll, expect, vi } from 'vitest';
import { startServer } from '../../../docs/examples/jetstream/local-server.mjs';

export const upTo = (length) => Array.from({ length }, (_, n) => n);
export const ascending = (numbers) => numbers.toSorted((a, b) => a - b);
export const until = (check, timeout = 60_000) => vi.waitFor(check, { timeout, interval: 20 });
export const errorOf = (stream) => Completable.from(stream).toPromise().catch(String);

/** Fails any test in which an error goes to the hook and is not taken out of the returned array. */
export function watchUndelivered() {
  const errors = [];
  Hooks.setErrorHandler(({ cause }) => errors.push(cause));
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  return errors;
}

let streams = 0;

/** A server, with a connection to it. */
export class Broker {
  async start(flags = [], login = {}) {
    this.server = await startServer(flags);
    this.connection = await this.connect(login);
    this.manager = await jetstreamManager(this.connection);
    return this;
  }

  connect(options) {
    return connect({ servers: this.server.url, maxReconnectAttempts: -1, reconnectTimeWait: 100, ...options });
  }

  async remove() {
    await this.connection?.close();
    await this.server?.remove();
  }

  /** A new stream of the numbers below `count`, on the subjects `name` and `name.>`, with the consumer "work". */
  async stream(count = 0, { ackWait = 600_000, storage = 'memory', ...config } = {}) {
    const name = `S${streams++}`;
    await this.manager.streams.add({ name, subjects: [name, `${name}.>`], storage });
    const consumer = { durable_name: 'work', ack_policy: 'explicit', ack_wait: nanos(ackWait), ...config };
    await this.manager.consumers.add(name, consumer);
    await writeJetStream(this.connection, name, Flowable.range(0, count)).toPromise();
    return name;
  }

  info(stream) {
    return this.manager.consumers.info(stream, 'work');
  }

  /** What a stream holds, read without millrace. */
  async stored(stream) {
    const { state } = await this.manager.streams.info(stream);
    return Promise.all(upTo(state.messages).map((n) => this.manager.streams.getMessage(stream, { seq: n + 1 })));
  }
}

/** A broker for all the tests of a file. */
export function sharedBroker() {
  const broker = new Broker();
  beforeAll(async () => void (await broker.start()));
  afterAll(() => broker.remove());
  return broker;
}
