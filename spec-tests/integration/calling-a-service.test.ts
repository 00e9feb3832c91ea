import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as core from 'millrace';
import * as formats from 'millrace/formats';
import * as node from 'millrace/node';
import ts from 'typescript';
import { expect, it, onTestFinished } from 'vitest';

const PAGE = readFileSync(new URL('../../docs/calling-a-service.md', import.meta.url), 'utf8');
const RECIPE = /```ts no-run\n(?:import .*\n)+\n([^]*?)\n```/.exec(PAGE)[1];
const AsyncFunction = (async () => {}).constructor;

/** Allows 20 requests in any second. The first for an id may get a 503, a `Retry-After`, or no answer. */
async function serve() {
  const log = { arrivals: [], byId: new Map(), refused: 0, hungUp: 0 };
  const server = createServer((request, response) => {
    const now = performance.now();
    const id = Number(request.url.split('/').at(-1));
    const attempt = log.byId.set(id, [...(log.byId.get(id) ?? []), now]).get(id).length;
    log.arrivals.push(now);
    if (log.arrivals.filter((time) => time > now - 1000).length > 20) {
      log.refused++;
      response.writeHead(429, { 'Retry-After': 1 }).end();
    } else if (id === 1 && attempt === 1) response.on('close', () => log.hungUp++);
    else if (id === 2 && attempt === 1) response.writeHead(503, { 'Retry-After': 2 }).end();
    else if (id === 3) response.writeHead(404).end();
    else if (id % 2 === 0 && attempt === 1) response.writeHead(503).end();
    else response.end(JSON.stringify({ id }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { log, host: `127.0.0.1:${server.address().port}` };
}

it('the recipe for calling a service keeps to the limit, and accounts for every id', { timeout: 60_000 }, async () => {
  expect(RECIPE.split('\n').length).toBeLessThanOrEqual(10);
  const folder = mkdtempSync(join(tmpdir(), 'millrace-service-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const read = (name) =>
    readFileSync(join(folder, name), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const ids = Array.from({ length: 50 }, (_, at) => at + 1);
  writeFileSync(join(folder, 'ids.txt'), ids.join('\n'));
  const { log, host } = await serve();

  const code = RECIPE.replace('127.0.0.1:8080', host).replace(/'(\w+\.(?:txt|jsonl))'/g, (_, name) =>
    JSON.stringify(join(folder, name)),
  );
  const names = { ...core, ...formats, ...node };
  await new AsyncFunction(...Object.keys(names), ts.transpile(code, { target: ts.ScriptTarget.ES2022 }))(
    ...Object.values(names),
  );

  expect(read('prices.jsonl')).toEqual(ids.filter((id) => id !== 3).map((id) => ({ id })));
  expect(read('failed.jsonl')).toMatchObject([{ item: '3', error: { name: 'HttpError', status: 404 } }]);
  expect(log).toMatchObject({ refused: 0, hungUp: 1, arrivals: { length: 50 + 25 + 1 } });
  const [asked, again] = log.byId.get(2);
  expect(again - asked).toBeGreaterThan(1990);
});
