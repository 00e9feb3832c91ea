// A real nginx in front of node:http, on loopback. By default it speaks HTTP/1.0 to the server, and so gets no chunks.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Flowable } from 'millrace';
import { decodeLines, decodeServerSentEvents, encodeLines, fetchBytes } from 'millrace/formats';
import { writeResponse, writeServerSentEvents } from 'millrace/node';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { boom, failingAfter, lostErrors, patiently, watched } from '../support/bridges.js';

lostErrors();

const folder = mkdtempSync(join(tmpdir(), 'millrace-nginx-'));
const servers = [];
let nginx, origin, handle;

async function listen(server, ...where) {
  servers.push(server.on('request', (_, response) => handle(response)));
  await once(server.listen(...(where.length > 0 ? where : [0, '127.0.0.1'])), 'listening');
  return server.address().port;
}

function certificate() {
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout key -out cert';
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'ignore' });
  return { key: readFileSync(join(folder, 'key')), cert: readFileSync(join(folder, 'cert')) };
}

beforeAll(async () => {
  const [plain, tls] = [await listen(http.createServer()), await listen(https.createServer(certificate()))];
  await listen(http.createServer(), join(folder, 'socket'));
  const port = await listen(http.createServer());
  await once(servers.pop().close(), 'close');
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path ${use};`);
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid pid; error_log log; events {}
    http {
      access_log off; ${temporary.join(' ')}
      server {
        listen 127.0.0.1:${port};
        location /ready { return 204; }
        location /default { proxy_pass http://127.0.0.1:${plain}; }
        location /unbuffered { proxy_pass http://127.0.0.1:${plain}; proxy_buffering off; }
        location /tls { proxy_pass https://127.0.0.1:${tls}; }
        location /chunked { proxy_pass http://127.0.0.1:${plain}; proxy_http_version 1.1; }
        location /unix-chunked { proxy_pass http://unix:${folder}/socket; proxy_http_version 1.1; }
        location /unix { proxy_pass http://unix:${folder}/socket; }
      }
    }`,
  );
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'log'], { env, stdio: 'inherit' });
  origin = `http://127.0.0.1:${port}`;
  await vi.waitFor(() => fetch(`${origin}/ready`), patiently);
});

afterAll(async () => {
  if (nginx?.kill()) await once(nginx, 'exit');
  servers.forEach((server) => server.close().closeAllConnections());
  rmSync(folder, { recursive: true });
});

/** Sends lines through nginx, and gives how that ended on each side. */
async function relay(path, lines) {
  let sent;
  handle = (response) => (sent = writeResponse(response, encodeLines()(lines.map(String))).toPromise()).catch(() => {});
  const [client] = await Promise.allSettled([
    fetchBytes(origin + path)
      .compose(decodeLines())
      .count()
      .toPromise(),
  ]);
  const [server] = await Promise.allSettled([sent]);
  return { client, server };
}

describe.each(['/default', '/unbuffered', '/tls', '/chunked', '/unix-chunked'])('behind nginx, at %s', (path) => {
  it('a whole body arrives whole', async () => {
    const outcome = await relay(path, Flowable.range(0, 100_000));
    expect(outcome).toMatchObject({ client: { value: 100_000 }, server: { status: 'fulfilled' } });
  });

  it.each([
    ['early', failingAfter(3)],
    ['late', failingAfter(100_000)],
    ['after a pause', Flowable.range(0, 10_000).concatWith(Flowable.timer(100)).concatWith(Flowable.error(boom))],
  ])('a source that fails %s is an error for the client', async (_, lines) => {
    expect(await relay(path, lines)).toMatchObject({ client: { status: 'rejected' }, server: { reason: boom } });
  });
});

it('closes a Unix socket, which has no reset, and keeps the error', async () => {
  expect((await relay('/unix', failingAfter(3))).server.reason).toBe(boom);
});

it('gets each server-sent event past the buffers of nginx at once, and learns that the client has left', async () => {
  const events = watched(Flowable.just('first').concatWith(Flowable.never()));
  handle = (response) => writeServerSentEvents(response, events.items).subscribe();
  const first = fetchBytes(`${origin}/default`).compose(decodeServerSentEvents()).firstOrError();
  expect(await first.timeout(10_000).toPromise()).toEqual({ data: 'first' });
  await expect.poll(() => events.cancelled, patiently).toBe(true);
});
