// Publishers whose every item waits for the disk, another thread or a socket, verified by the real clock.
import { verifyPublisher } from 'millrace/tck';
import { once } from 'node:events';
import { stat } from 'node:fs';
import { connect, createServer } from 'node:net';
import { Worker } from 'node:worker_threads';
import { it } from 'vitest';
import { Counter, counting } from './subjects/publishers.mjs';
import { expectOk } from './support.js';

class OneAtATime extends Counter {
  drain() {
    if (this.running || this.done || (this.index < this.length && !this.hasDemand())) return;
    this.running = true;
    this.defer(() => {
      if (!this.done && this.index < this.length) this.emit();
      this.running = false;
      if (!this.done && this.index === this.length) this.end();
      this.drain();
    });
  }
}

const verify = async (defer) => expectOk(await verifyPublisher({ ...counting(OneAtATime, defer), seed: 1, runs: 10 }));

it.concurrent('passes a publisher that waits for the disk', () => verify((task) => stat('.', task)));

it.concurrent('passes a publisher that waits for a worker', async () => {
  const echo =
    "const { parentPort: port } = require('node:worker_threads'); port.on('message', () => port.postMessage(0));";
  const worker = new Worker(echo, { eval: true });
  const tasks = [];
  worker.on('message', () => tasks.shift()());
  await verify((task) => worker.postMessage(tasks.push(task))).finally(() => worker.terminate());
});

it.concurrent('passes a publisher that waits for a server', async () => {
  const server = createServer({ noDelay: true }, (socket) => socket.pipe(socket)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const socket = connect({ port: server.address().port, host: '127.0.0.1', noDelay: true });
  const tasks = [];
  socket.on('data', (bytes) => tasks.splice(0, bytes.length).forEach((task) => task()));
  await verify((task) => tasks.push(task) && socket.write('.')).finally(() => {
    socket.end();
    server.close();
  });
});
