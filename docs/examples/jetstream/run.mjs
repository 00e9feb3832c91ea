// A producer and three worker processes, joined by JetStream: node docs/examples/jetstream/run.mjs
// It needs nats-server installed, and starts and stops one of its own.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { AckPolicy, jetstreamManager, RetentionPolicy } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { Flowable } from 'millrace';
import { processJetStream, writeJetStream } from 'millrace/nats';
import { startServer } from './local-server.mjs';

const server = await startServer();
const connection = await connect({ servers: server.url });

const manager = await jetstreamManager(connection);
await manager.streams.add({ name: 'ORDERS', subjects: ['orders.>'], retention: RetentionPolicy.Workqueue });
await manager.consumers.add('ORDERS', { durable_name: 'billing', ack_policy: AckPolicy.Explicit });
await manager.streams.add({ name: 'DEAD', subjects: ['dead.>'] });
await manager.consumers.add('DEAD', { durable_name: 'review', ack_policy: AckPolicy.Explicit });

// Every thousandth order has no amount, and so can never be billed.
const orders = Flowable.range(1, 3000).map((id) => ({ id, amount: id % 1000 === 0 ? undefined : 5 + (id % 90) }));
await writeJetStream(connection, 'orders.new', orders, { id: (order) => order.id }).toPromise();

const workers = ['1', '2', '3'].map((name) => fork(new URL('worker.mjs', import.meta.url), [server.url, name]));
await Promise.all(workers.map((worker) => once(worker, 'exit')));

const review = (letter) => console.log(`Dead letter: ${letter.string()} (${letter.headers.get('Millrace-Error')})`);
await processJetStream(connection, 'DEAD', 'review', review, { untilEmpty: true }).toPromise();

await connection.drain();
await server.remove();
