import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const HOST = '127.0.0.1';

/** A proxy in front of a server, which carries `rate` bytes a second each way. A rate of 0 stalls it. */
export async function slowLink(serverUrl, rate) {
  const sockets = [];
  const link = { rate, connections: 0, sent: 0, received: 0 };

  const throttle = (counter) =>
    async function* (chunks) {
      for await (const chunk of chunks) {
        for (let at = 0; at < chunk.length; at += 16_384) {
          const part = chunk.subarray(at, at + 16_384);
          while (link.rate === 0) await sleep(20);
          await sleep((1000 * part.length) / link.rate);
          link[counter] += part.length;
          yield part;
        }
      }
    };

  const proxy = createServer((client) => {
    const server = connect(Number(new URL(serverUrl).port), HOST);
    link.connections++;
    sockets.push(client, server);
    pipeline(client, throttle('sent'), server).catch(() => {});
    pipeline(server, throttle('received'), client).catch(() => {});
  });
  await once(proxy.listen(0, HOST), 'listening');

  return Object.assign(link, {
    url: `${HOST}:${proxy.address().port}`,
    close() {
      link.rate = Infinity;
      for (const socket of sockets) socket.destroy();
      proxy.close();
    },
  });
}
