import { setTimeout as sleep } from 'node:timers/promises';
import { Completable, Flowable } from 'millrace';
import { processJetStream, readJetStream, writeJetStream } from 'millrace/nats';
import { describe, expect, it, vi } from 'vitest';
import { slowLink } from './slow-link.js';
import { errorOf, onEachServer, sharedBroker, until, upTo, watchUndelivered } from './support.js';

const [KB, MB] = [1000, 1_000_000];
const blobs = (count, size) => Flowable.range(0, count).map(() => new Uint8Array(size));

watchUndelivered();
vi.setConfig({ maxConcurrency: 20 });

// These mostly wait, so they do it together.
describe.concurrent('over a slow link', () => {
  onEachServer((program) => {
    const broker = sharedBroker(program);

    async function connectAt(rate, { onTestFinished }) {
      const link = await slowLink(broker.server.url, rate);
      const connection = await broker.connect({ servers: link.url });
      onTestFinished(() => connection.close().finally(link.close));
      return { link, connection };
    }

    async function streamOf(source, config) {
      const stream = await broker.stream(0, config);
      await writeJetStream(broker.connection, stream, source).toPromise();
      return stream;
    }

    async function deliveriesOf(connection, stream, options) {
      const deliveries = [];
      const note = (message) => void deliveries.push(message.deliveries);
      await processJetStream(connection, stream, 'work', note, { untilEmpty: true, ...options }).toPromise();
      return deliveries;
    }

    it.for([
      ['many messages', 70, 100 * KB, MB],
      ['messages that each take longer than a request should', 2, 900 * KB, 200 * KB],
    ])('writes %s once each, and takes little from its source', async ([, count, size, rate], context) => {
      const { link, connection } = await connectAt(rate, context);
      const stream = await broker.stream();
      let [unconfirmed, most] = [0, 0];
      const source = blobs(count, size).doOnNext(() => (most = Math.max(most, (unconfirmed += size))));
      await writeJetStream(connection, stream, source, { onConfirm: () => (unconfirmed -= size) }).toPromise();
      expect((await broker.manager.streams.info(stream)).state.messages).toBe(count);
      expect(link.sent).toBeLessThan(count * (size + KB));
      expect(most).toBeLessThan(2 * rate + size);
    });

    it('does not repeat a publish that waits behind the traffic of others', async (context) => {
      const { connection } = await connectAt(200 * KB, context);
      const stream = await broker.stream();
      connection.publish('elsewhere', new Uint8Array(MB));
      await writeJetStream(connection, stream, ['small']).toPromise();
      expect(connection.stats().outMsgs).toBe(2);
    });

    it('reads a message that takes longer than its timeout to arrive, once', async (context) => {
      const { connection } = await connectAt(120 * KB, context);
      expect(await deliveriesOf(connection, await streamOf(blobs(1, 900 * KB)), { timeout: 3000 })).toEqual([1]);
    });

    it('fetches no more than arrives within ack_wait', async (context) => {
      const { link, connection } = await connectAt(MB, context);
      const stream = await streamOf(blobs(90, 100 * KB), { ackWait: 6000 });
      expect(await deliveriesOf(connection, stream, { prefetch: 128 })).toEqual(upTo(90).fill(1));
      expect(link.connections).toBe(1);
    });

    it('gives up on a link that carries nothing, without piling up copies', async (context) => {
      const { link, connection } = await connectAt(MB, context);
      const [from, to] = [await broker.stream(), await broker.stream()];
      const reading = errorOf(readJetStream(connection, from, 'work', { timeout: 5000 }));
      await until(async () => expect((await broker.info(from)).num_waiting).toBe(1));
      link.rate = 0;
      const writing = errorOf(writeJetStream(connection, to, blobs(100, MB), { timeout: 8000 }));
      expect(await reading).toMatch(/^TimeoutError: .*could not read .*did not answer/);
      expect(await writing).toMatch(/^TimeoutError: .*could not publish .*did not answer/);
      expect(connection.stats().outBytes).toBeLessThan(2 * MB);
    });
  });
});

onEachServer((program) => {
  const broker = sharedBroker(program);

  /** Keeps the socket unread for a while, so that the server has to queue all that has been pulled. */
  const block = (ms) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

  it.each([
    ['that are all large', 1, 0, {}],
    ['that turn large', 1, 200, {}],
    ['in many readers on one connection', 12, 0, {}],
    ['with a consumer that limits the bytes of a pull', 1, 200, { max_bytes: 100 * KB }],
  ])("stays within the server's queue for a client, with messages %s", async (_, readers, small, config) => {
    const stream = await broker.stream(small, config);
    await writeJetStream(broker.connection, stream, blobs(128, MB)).toPromise();
    const connection = await broker.connect({ reconnect: false });
    const deliveries = [];
    function work(message) {
      if (deliveries.push(message.deliveries) % 100 === 1) setImmediate(block, 300);
    }
    const reader = processJetStream(connection, stream, 'work', work, { prefetch: 256, untilEmpty: true });
    await Completable.merge(upTo(readers).map(() => reader)).toPromise();
    expect(deliveries).toEqual(upTo(small + 128).fill(1));
    await connection.close();
    await broker.manager.streams.delete(stream);
  });

  it('prefetches few large messages', async () => {
    const stream = await broker.stream();
    await writeJetStream(broker.connection, stream, blobs(40, MB)).toPromise();
    const subscriber = readJetStream(broker.connection, stream, 'work').test(0);
    const delivered = async () => (await broker.info(stream)).delivered.consumer_seq;
    await until(async () => expect(await delivered()).toBeGreaterThan(10));
    await sleep(500);
    expect(await delivered()).toBeLessThan(25);
    subscriber.cancel();
  });

  it('skips nothing for a consumer of the last message on each subject', async () => {
    const stream = await broker.stream();
    const sized = upTo(30).map((n) => `${n}`.padEnd(n < 10 ? 10 : MB));
    await writeJetStream(broker.connection, (text) => `${stream}.${text.trim()}`, sized).toPromise();
    const config = { deliver_policy: 'last_per_subject', filter_subject: `${stream}.>`, ack_policy: 'explicit' };
    await broker.manager.consumers.add(stream, { durable_name: 'last', ...config });
    const messages = readJetStream(broker.connection, stream, 'last', { untilEmpty: true });
    const numbers = messages.doOnNext((message) => message.ack()).map((message) => message.json());
    expect(await numbers.toList().toPromise()).toEqual(upTo(30));
  });
});
