import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished } from 'vitest';
import { patiently } from './bridges.js';

/** Serves `handle`, and keeps how each call of it has ended. */
export async function serve(handle, protocol = http) {
  const outcomes = [];
  const sockets = new Set();
  const server = protocol.createServer(async (request, response) => {
    try {
      await handle(response, request);
      outcomes.push('complete');
    } catch (error) {
      outcomes.push(error);
    }
  });
  await once(server.on('connection', (socket) => sockets.add(socket)).listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  const ended = (...expected) => expect.poll(() => outcomes, patiently).toEqual(expected);
  return { url: `http://127.0.0.1:${server.address().port}/`, ended };
}
