// One of the processes that run.mjs starts. Any number of them, on any machines, can share the consumer.
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@nats-io/transport-node';
import { processJetStream } from 'millrace/nats';

const [url, name] = process.argv.slice(2);
const connection = await connect({ servers: url });
let billed = 0;

async function bill(message, { signal }) {
  const { id, amount } = message.json();
  if (amount === undefined) throw new Error(`order ${id} has no amount`);
  await sleep(5, undefined, { signal }); // Stands for a call to a payment service.
  billed++;
}

await processJetStream(connection, 'ORDERS', 'billing', bill, {
  concurrency: 8,
  maxDeliveries: 3,
  backoff: 50,
  deadLetter: 'dead.orders',
  untilEmpty: true,
}).toPromise();

console.log(`Worker ${name} billed ${billed} orders.`);
await connection.drain();
