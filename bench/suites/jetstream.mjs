import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { Flowable } from 'millrace';
import { processJetStream, readJetStream, writeJetStream } from 'millrace/nats';
import { startServer } from '../../docs/examples/jetstream/local-server.mjs';
import { faster } from '../harness/targets.mjs';

export const title = 'JetStream (needs nats-server)';

const MESSAGES = 50_000;
const PREFETCH = 128;
const BARE = 'bare client';
const PROCESSING = 'millrace, processJetStream';
const PROCESSING_ASYNC = 'millrace, processJetStream with an async function';

/** Each run reads the same stream through a new consumer. The server ends with the contender's process. */
const reading = (read) => async () => {
  const connection = await connect({ servers: (await startServer()).url });
  const manager = await jetstreamManager(connection);
  await manager.streams.add({ name: 'BENCH', subjects: ['bench'], storage: 'memory' });
  const payloads = Flowable.range(0, MESSAGES).map((n) => `${n}`.padEnd(100));
  await writeJetStream(connection, 'bench', payloads).toPromise();
  return async () => {
    await manager.consumers.add('BENCH', { durable_name: 'reader', ack_policy: 'explicit' });
    let [messages, bytes] = [0, 0];
    await read(connection, (message) => {
      bytes += message.data.length;
      return ++messages === MESSAGES;
    });
    await manager.consumers.delete('BENCH', 'reader');
    return bytes;
  };
};

/** The client's `consume` with a callback, which is its fastest way. */
async function bare(connection, countIsLast) {
  const consumer = await jetstream(connection).consumers.get('BENCH', 'reader');
  const messages = await consumer.consume({
    max_messages: PREFETCH,
    callback(message) {
      message.ack();
      if (countIsLast(message)) messages.stop();
    },
  });
  await messages.closed();
}

function source(connection, countIsLast) {
  return readJetStream(connection, 'BENCH', 'reader', { prefetch: PREFETCH })
    .doOnNext((message) => message.ack())
    .any(countIsLast)
    .toPromise();
}

const processing = (shape) => (connection, countIsLast) => {
  const done = new AbortController();
  const work = shape((message) => countIsLast(message) && done.abort());
  const options = { prefetch: PREFETCH, stopSignal: done.signal };
  return processJetStream(connection, 'BENCH', 'reader', work, options).toPromise();
};

export const cases = [
  {
    name: 'Read and acknowledge 100-byte messages',
    items: MESSAGES,
    contenders: {
      [BARE]: reading(bare),
      millrace: reading(source),
      [PROCESSING]: reading(processing((work) => work)),
      [PROCESSING_ASYNC]: reading(processing((work) => async (message) => work(message))),
    },
    targets: [faster(0.8, BARE), faster(0.8, BARE, PROCESSING), faster(0.8, BARE, PROCESSING_ASYNC)],
  },
];
