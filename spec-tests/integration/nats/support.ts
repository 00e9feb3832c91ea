import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect, nanos } from '@nats-io/transport-node';
import { Completable, Flowable, Hooks } from 'millrace';
import { writeJetStream } from 'millrace/nats';
import { afterAll, afterEach, beforeAll, describe, expect, vi } from 'vitest';
import { startCluster, startServer } from '../../../docs/examples/jetstream/local-server.mjs';

const download = fileURLToPath(new URL('../../../.ci/newer-nats-server', import.meta.url));
export const NEWER = process.env.NEWER_NATS_SERVER ?? execFileSync(download, { encoding: 'utf8' }).trim();

/** Declares the same tests for both servers. `body` is given the program to run. */
export function onEachServer(body) {
  describe('the installed nats-server', () => body('nats-server'));
  describe('the newer nats-server', () => body(NEWER));
}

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

/** A cluster that has placed a stream on all its servers. One that starts on a busy machine may never find them all. */
export async function formedCluster(size, program, tries = 4) {
  const servers = await startCluster(size, program);
  const connection = await connect({ servers: servers[0].url });
  try {
    const manager = await jetstreamManager(connection, { checkAPI: false, timeout: 2000 });
    await until(() => manager.streams.add({ name: 'FORMED', num_replicas: size, storage: 'memory' }), 20_000);
    return servers;
  } catch (error) {
    await Promise.all(servers.map((server) => server.remove()));
    if (tries === 1) throw error;
    console.warn(`Starting another cluster, since this one has not formed: ${error}`);
    return formedCluster(size, program, tries - 1);
  } finally {
    await connection.close();
  }
}

let streams = 0;

/** A server or a cluster, with a connection to it. */
export class Broker {
  constructor(program, size = 1) {
    Object.assign(this, { program, size, servers: [] });
  }

  async start(flags = [], login = {}) {
    const { program, size } = this;
    this.servers = size > 1 ? await formedCluster(size, program) : [await startServer(flags, program)];
    [this.server] = this.servers;
    this.connection = await this.connect(login);
    this.manager = await jetstreamManager(this.connection, { checkAPI: false });
    return this;
  }

  connect(options) {
    return connect({ servers: this.server.url, maxReconnectAttempts: -1, reconnectTimeWait: 100, ...options });
  }

  async remove() {
    await this.connection?.close();
    await Promise.all(this.servers.splice(0).map((server) => server.remove()));
  }

  /** A new stream of the numbers below `count`, on the subjects `name` and `name.>`, with the consumer "work". */
  async stream(count = 0, { ackWait = 600_000, storage = 'memory', limits, ...config } = {}) {
    const name = `S${streams++}`;
    const stream = { name, subjects: [name, `${name}.>`], storage, num_replicas: this.size, ...limits };
    // A cluster may be in an election.
    await until(() => this.manager.streams.add(stream));
    const consumer = { durable_name: 'work', ack_policy: 'explicit', ack_wait: nanos(ackWait), ...config };
    await until(() => this.manager.consumers.add(name, consumer));
    await writeJetStream(this.connection, name, Flowable.range(0, count)).toPromise();
    return name;
  }

  info(stream) {
    return this.manager.consumers.info(stream, 'work');
  }

  /** What a stream holds, read without millrace. */
  async stored(stream) {
    const { state } = await this.manager.streams.info(stream);
    return Promise.all(
      upTo(state.messages).map((n) => this.manager.streams.getMessage(stream, { seq: state.first_seq + n })),
    );
  }
}

/** A broker for all the tests of a file. */
export function sharedBroker(program, size) {
  const broker = new Broker(program, size);
  beforeAll(async () => void (await broker.start()));
  afterAll(() => broker.remove());
  return broker;
}
