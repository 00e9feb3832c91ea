// Processes the cluster test's messages. It notes each number in a file before the acknowledgement, so that the
// record outlives a kill.
import { openSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@nats-io/transport-node';
import { processJetStream } from 'millrace/nats';

const [file, ...servers] = process.argv.slice(2);
const record = openSync(file, 'a');
const connection = await connect({ servers, noRandomize: true, ignoreClusterUpdates: true, maxReconnectAttempts: -1 });
const stopping = new AbortController();
process.once('disconnect', () => stopping.abort());
let processed = 0;

// Told to, it sticks in the middle of its work, so that a kill is sure to find it with messages unacknowledged.
let sticks = false;
process.once('message', () => (sticks = true));

function memoryInUse() {
  // Buffers are freed in the background, and a second collection waits for that.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

async function work(message) {
  writeSync(record, `${message.json().n}\n`);
  if (++processed % 1000 === 0 && process.connected) process.send({ memory: memoryInUse() });
  if (sticks) process.send({ stuck: true });
  await sleep(sticks ? 1e9 : 1);
}

const options = { concurrency: 32, prefetch: 128, timeout: 120_000, stopSignal: stopping.signal };
await processJetStream(connection, 'NUMBERS', 'work', work, options).toPromise();
await connection.drain();
