import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Flowable } from 'millrace';
import { processJetStream, readJetStream, writeJetStream } from 'millrace/nats';
import { afterEach, describe, expect, it, onTestFinished } from 'vitest';
import { ascending, Broker, errorOf, onEachServer, until, upTo, watchUndelivered } from './support.js';

watchUndelivered();

onEachServer((program) => {
  const broker = new Broker(program);
  afterEach(() => broker.remove());

  const pulling = (stream) => until(async () => expect((await broker.info(stream)).num_waiting).toBe(1));

  describe('a server that is down', () => {
    it('fails a source that was running, one that starts, and a sink', async () => {
      const stream = await (await broker.start()).stream();
      const { connection } = broker;
      const options = { timeout: 2000 };
      const running = errorOf(readJetStream(connection, stream, 'work', options));
      await pulling(stream);
      await broker.server.stop();
      const errors = await Promise.all([
        running,
        errorOf(processJetStream(connection, stream, 'work', () => {}, options)),
        errorOf(writeJetStream(connection, stream, upTo(500), options)),
      ]);
      expect(errors).toEqual([
        expect.stringMatching(/^TimeoutError: readJetStream: could not read consumer "work" .* server is up/),
        expect.stringMatching(/^TimeoutError: processJetStream: could not read consumer "work" .* for 2000 ms/),
        expect.stringMatching(/^TimeoutError: writeJetStream: could not publish to "S\d+" for 2000 ms/),
      ]);
    });

    it('fails them at once when the connection closes', async () => {
      const stream = await (await broker.start()).stream();
      const connection = await broker.connect({ reconnect: false });
      const messages = readJetStream(connection, stream, 'work', { timeout: 1e6 });
      const running = errorOf(messages);
      await pulling(stream);
      await broker.server.stop();
      const closed = /cannot (read|publish) .*the connection is closed/;
      expect(await running).toMatch(closed);
      expect(await errorOf(messages)).toMatch(closed);
      expect(await errorOf(writeJetStream(connection, stream, [1]))).toMatch(closed);
    });

    it('costs no message and adds none, if it comes back in time', async () => {
      const stream = await (await broker.start()).stream(0, { storage: 'file', ackWait: 2000 });
      const { connection, server } = broker;
      const seen = new Set();
      let restarted;
      const restart = () => server.stop('SIGTERM').then(() => server.start());
      // The source stands still at 1500 until the server is back, so that the restart falls in the middle.
      const numbers = Flowable.range(0, 3000).mapAsync(async (n) => {
        if (n === 1000) restarted = restart();
        if (n === 1500) await restarted;
        return n;
      });
      const reading = processJetStream(connection, stream, 'work', (m) => seen.add(m.json()), { prefetch: 50 }).test();
      await writeJetStream(connection, stream, numbers).toPromise();
      await until(() => expect(seen.size).toBe(3000));
      reading.assertNoErrors().cancel();
      expect(ascending((await broker.stored(stream)).map((message) => message.json()))).toEqual(upTo(3000));
    });
  });

  describe('a server with a domain and permissions', () => {
    it('serves a user who may pull, and tells one who may not', async () => {
      const folder = mkdtempSync(join(tmpdir(), 'millrace-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const users = [
        { user: 'admin', password: 'test' },
        { user: 'reader', password: 'test', permissions: { subscribe: 'mine.>' } },
        { user: 'barred', password: 'test', permissions: { publish: { deny: ['$JS.API.CONSUMER.MSG.NEXT.>'] } } },
      ];
      const config = join(folder, 'server.conf');
      writeFileSync(config, JSON.stringify({ jetstream: { domain: 'hub' }, authorization: { users } }, undefined, 1));
      const stream = await (await broker.start(['-c', config], { user: 'admin', pass: 'test' })).stream(3);
      const reader = await broker.connect({ user: 'reader', pass: 'test', inboxPrefix: 'mine' });
      const barred = await broker.connect({ user: 'barred', pass: 'test' });
      onTestFinished(() => Promise.all([reader.close(), barred.close()]));

      expect(await errorOf(readJetStream(barred, stream, 'work', { timeout: 2000 }))).toMatch(
        /could not read.*permits/,
      );
      const messages = readJetStream(reader, stream, 'work', { domain: 'hub', untilEmpty: true });
      expect(
        await messages
          .map((message) => message.json())
          .toList()
          .toPromise(),
      ).toEqual([0, 1, 2]);
    });
  });
});

describe('the example', () => {
  it('runs a producer and three workers, and exits by itself', async () => {
    const options = { cwd: new URL('../../..', import.meta.url), timeout: 120_000 };
    const { stdout } = await promisify(execFile)(process.execPath, ['docs/examples/jetstream/run.mjs'], options);
    const billed = [...stdout.matchAll(/^Worker \d billed (\d+) orders/gm)].map(([, count]) => Number(count));
    expect(billed).toHaveLength(3);
    expect(billed.reduce((a, b) => a + b)).toBe(2997);
    expect(stdout.match(/^Dead letter: .*has no amount/gm)).toHaveLength(3);
  });
});
