import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { nanos } from '@nats-io/transport-node';
import { Completable, Flowable } from 'millrace';
import { processJetStream, readJetStream, writeJetStream } from 'millrace/nats';
import { defer } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { ascending, errorOf, onEachServer, sharedBroker, until, upTo, watchUndelivered } from './support.js';

watchUndelivered();

onEachServer((program) => {
  const broker = sharedBroker(program);

  const read = (stream, options) => readJetStream(broker.connection, stream, 'work', options);
  const process = (stream, fn, options) =>
    processJetStream(broker.connection, stream, 'work', fn, { untilEmpty: true, backoff: 0, ...options });
  const delivered = async (stream) => (await broker.info(stream)).delivered.consumer_seq;

  /** Processes all that is left, and gives each number with its count of deliveries. */
  async function rest(stream, options) {
    const seen = [];
    await process(stream, (message) => seen.push([message.json(), message.deliveries]), options).toPromise();
    return seen.sort(([a], [b]) => a - b);
  }

  const failingOn = (bad) => (message) => {
    if (message.json() === bad) throw new Error(`bad\r\nnumber ${bad}`);
  };

  describe('readJetStream', () => {
    it('gives messages that can be logged, without their connection', async () => {
      const stream = await broker.stream(1);
      const message = await read(stream).firstOrError().toPromise();
      const shown = { subject: stream, sequence: 1, deliveries: 1, data: '0' };
      expect([inspect(message, { depth: null }), JSON.stringify(message)]).toEqual([
        inspect(shown),
        JSON.stringify(shown),
      ]);
    });

    it('gives the messages in order', async () => {
      const stream = await broker.stream(3000);
      const messages = read(stream, { untilEmpty: true }).doOnNext((message) => message.ack());
      const seen = await messages
        .map((m) => [m.subject, m.json(), m.string(), m.sequence, m.deliveries])
        .toList()
        .toPromise();
      expect(seen).toEqual(upTo(3000).map((n) => [stream, n, `${n}`, n + 1, 1]));
      await until(async () => expect(await broker.info(stream)).toMatchObject({ num_ack_pending: 0, num_pending: 0 }));
    });

    it.each([0, 1, 10])('fetches what is requested and no more than a prefetch of %i', async (prefetch) => {
      const stream = await broker.stream(500);
      const subscriber = read(stream, { prefetch }).test(0);
      let requested = 0;
      for (const n of [1, 7, 200]) {
        subscriber.requestMore(n);
        requested += n;
        await until(() => expect(subscriber.values).toHaveLength(requested));
        await sleep(50);
        expect(await delivered(stream)).toBeLessThanOrEqual(requested + prefetch);
      }
      subscriber.cancel();
    });

    it('waits through idle spells longer than its timeout, and keeps to the limits of its consumer', async () => {
      const stream = await broker.stream(0, { max_batch: 7, max_expires: nanos(200), max_ack_pending: 20 });
      const subscriber = read(stream, { timeout: 2000 })
        .doOnNext((message) => message.ack())
        .test();
      await sleep(5000);
      await writeJetStream(broker.connection, stream, upTo(300)).toPromise();
      await until(() => expect(subscriber.values).toHaveLength(300));
      subscriber.cancel();
    });

    it('follows a change in the limits of its consumer', async () => {
      const stream = await broker.stream(1);
      const subscriber = read(stream, { timeout: 5000 }).test();
      await until(() => expect(subscriber.values).toHaveLength(1));
      await broker.manager.consumers.update(stream, 'work', { max_batch: 5 });
      await writeJetStream(broker.connection, stream, upTo(299)).toPromise();
      await until(() => expect(subscriber.values).toHaveLength(300));
      subscriber.cancel();
    });

    it('hands back on cancel what is emitted, fetched or on its way', async () => {
      const stream = await broker.stream(1000);
      const first = read(stream, { prefetch: 500 }).take(10);
      await first.forEach((message, index) => index < 5 && message.ack());
      // The server would wait ten minutes before it took them back by itself.
      const seen = await rest(stream, { prefetch: 100 });
      expect(seen.map(([n]) => n)).toEqual(upTo(1000).slice(5));
    });

    it('hands back on cancel while a pull is waiting for more', async () => {
      const stream = await broker.stream(3);
      const subscriber = read(stream).test();
      await until(() => expect(subscriber.values).toHaveLength(3));
      subscriber.cancel();
      const again = read(stream).test();
      await until(() => expect(ascending(again.values.map((message) => message.json()))).toEqual([0, 1, 2]));
      again.cancel();
    });

    it('completes for an operator that holds the last messages, which can then be acknowledged', async () => {
      const stream = await broker.stream(25);
      const batches = read(stream, { untilEmpty: true }).buffer(10);
      await batches.forEach((batch) => batch.forEach((message) => message.ack()));
      expect(await rest(stream)).toEqual([]);
      expect(await delivered(stream)).toBe(25);
    });

    it('does not complete on a count that lags behind the stream', async () => {
      const stream = await broker.stream(3);
      const lagging = Object.create(broker.connection);
      lagging.request = async (...args) => {
        const info = (await broker.connection.request(...args)).json();
        return { data: Buffer.from(JSON.stringify({ ...info, num_pending: 0 })) };
      };
      const messages = readJetStream(lagging, stream, 'work', { untilEmpty: true });
      expect(await messages.count().toPromise()).toBe(3);
    });

    it('lets go of a forgotten message', async () => {
      const stream = await broker.stream(1, { ackWait: 400 });
      const again = read(stream, { keepAliveFor: 200 }).map((message) => message.deliveries);
      expect(await again.take(2).toList().toPromise()).toEqual([1, 2]);
    });

    it('joins two streams, acknowledging only what the second has stored', async () => {
      const [from, to] = [await broker.stream(300), await broker.stream()];
      await writeJetStream(broker.connection, to, read(from, { untilEmpty: true }), {
        id: (message) => message.sequence,
        encode: (message) => `${message.json() * 2}`,
        onConfirm: (message) => message.ack(),
      }).toPromise();
      expect(await rest(from)).toEqual([]);
      expect((await broker.stored(to)).map((message) => message.json())).toEqual(upTo(300).map((n) => n * 2));
    });

    it('fails with the error of a message that has had its last delivery', async () => {
      const messages = read(await broker.stream(1), { maxDeliveries: 1 }).doOnNext((message) => message.fail('no'));
      expect(await errorOf(messages)).toMatch(/readJetStream: message 1 of stream .* failed on delivery 1 \(no\)/);
    });

    it('names a stream or consumer that is missing, unsafe or deleted', async () => {
      const stream = await broker.stream();
      expect(await errorOf(read('ABSENT'))).toMatch(/cannot read consumer "work" of stream "ABSENT".*stream not found/);
      expect(await errorOf(readJetStream(broker.connection, stream, 'absent'))).toMatch(/consumer not found/);
      expect(await errorOf(read(await broker.stream(0, { ack_policy: 'all' })))).toMatch(/ack_policy is "all"/);

      const error = errorOf(read(stream, { timeout: 3000 }));
      await until(async () => expect((await broker.info(stream)).num_waiting).toBe(1));
      await broker.manager.consumers.delete(stream, 'work');
      expect(await error).toMatch(/consumer not found/);
    });
  });

  describe('processJetStream', () => {
    it('acknowledges only when the promise or the stream has finished', async () => {
      for (const wrap of [(promise) => promise, (promise) => Completable.from(promise)]) {
        const stream = await broker.stream(1);
        let finish;
        const done = process(stream, () => wrap(new Promise((resolve) => (finish = resolve)))).toPromise();
        await until(() => expect(finish).toBeDefined());
        await sleep(100);
        expect((await broker.info(stream)).num_ack_pending).toBe(1);
        finish();
        await done;
        expect((await broker.info(stream)).num_ack_pending).toBe(0);
      }
    });

    it.each([
      ['an Observable', (work) => defer(async () => work())],
      ["another library's Publisher", (work) => ({ subscribe: (s) => Flowable.just(0).map(work).subscribe(s) })],
      [
        'an async generator',
        async function* (work) {
          yield work();
        },
      ],
      [
        'a generator',
        function* (work) {
          yield work();
        },
      ],
    ])('runs %s before it acknowledges, and fails the message with it', async (_, lazily) => {
      const deliveries = [];
      function work(message) {
        if (deliveries.push(message.deliveries) === 1) throw new Error('not yet');
      }
      await process(await broker.stream(1), (message) => lazily(() => work(message))).toPromise();
      expect(deliveries).toEqual([1, 2]);
    });

    it('shares the work of one consumer, up to its concurrency in each', async () => {
      const stream = await broker.stream(400);
      const workers = upTo(2).map(() => ({ seen: [], running: 0, most: 0 }));
      const run = (worker) => async (message) => {
        worker.most = Math.max(worker.most, ++worker.running);
        await sleep(5);
        worker.running--;
        worker.seen.push(message.json());
      };
      await Completable.merge(workers.map((worker) => process(stream, run(worker), { concurrency: 4 }))).toPromise();
      expect(ascending(workers.flatMap(({ seen }) => seen))).toEqual(upTo(400));
      expect(workers.map(({ most }) => most)).toEqual([4, 4]);
    });

    it('keeps the order through failures, among several readers, with a max_ack_pending of 1', async () => {
      const stream = await broker.stream(60, { max_ack_pending: 1 });
      const seen = [];
      function work(message) {
        if (message.json() % 7 === 0 && message.deliveries === 1) throw new Error('not yet');
        seen.push(message.json());
      }
      await Completable.merge(upTo(3).map(() => process(stream, work, { backoff: 10 }))).toPromise();
      expect(seen).toEqual(upTo(60));
    });

    it('keeps slow work, and the messages that wait behind it, alive', async () => {
      const stream = await broker.stream(3, { ackWait: 2000 });
      await process(stream, (message) => message.json() === 0 && sleep(5000), { prefetch: 10 }).toPromise();
      expect(await delivered(stream)).toBe(3);
    });

    it('aborts running work on cancel, and hands its messages back', async () => {
      const stream = await broker.stream(20);
      const signals = [];
      const hang = (_, { signal }) => sleep(600_000, signals.push(signal), { signal });
      const running = process(stream, hang, { concurrency: 3 }).subscribe();
      await until(() => expect(signals).toHaveLength(3));
      running.dispose();
      expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true]);
      expect((await rest(stream)).map(([n]) => n)).toEqual(upTo(20));
    });

    it('lets running work finish on its stopSignal, and hands back the rest', async () => {
      const stream = await broker.stream(20);
      const stopping = new AbortController();
      const finished = [];
      async function work(message, { signal }) {
        if (message.json() === 2) stopping.abort();
        else await until(() => expect(stopping.signal.aborted).toBe(true));
        finished.push(await sleep(50, message.json(), { signal }));
      }
      await process(stream, work, { concurrency: 3, untilEmpty: false, stopSignal: stopping.signal }).toPromise();
      expect(ascending(finished)).toEqual([0, 1, 2]);
      expect((await rest(stream)).map(([n]) => n)).toEqual(upTo(20).slice(3));
    });

    it('tries a failed message again, after ever longer waits', async () => {
      const times = [];
      const flaky = () => (times.push(performance.now()) < 3 ? Promise.reject(new Error('not yet')) : undefined);
      await process(await broker.stream(1), flaky, { backoff: 200 }).toPromise();
      expect(times).toHaveLength(3);
      expect(times[1] - times[0]).toBeGreaterThan(190);
      expect(times[2] - times[1]).toBeGreaterThan(390);
    });

    it.each([
      ['maxDeliveries', { maxDeliveries: 3 }, {}],
      ["the consumer's max_deliver", {}, { max_deliver: 3 }],
    ])('sends a message that always fails to the dead-letter subject after %s', async (_, options, config) => {
      const [stream, deadLetter] = [await broker.stream(0, config), await broker.stream()];
      const headers = () => ({ Trace: 'abc', 'Nats-Expected-Stream': stream });
      await writeJetStream(broker.connection, stream, upTo(10), { headers }).toPromise();
      const failures = [];
      const onFailure = (error, message) => failures.push([error.name, message.deliveries]);
      await process(stream, failingOn(4), { ...options, deadLetter, onFailure }).toPromise();

      expect(failures).toEqual([1, 2, 3].map((delivery) => ['Error', delivery]));
      const letters = await broker.stored(deadLetter);
      expect(letters.map((letter) => letter.json())).toEqual([4]);
      expect(letters[0].header.toRecord()).toMatchObject({
        Trace: ['abc'],
        'Millrace-Stream': [stream],
        'Millrace-Consumer': ['work'],
        'Millrace-Subject': [stream],
        'Millrace-Sequence': ['5'],
        'Millrace-Deliveries': ['3'],
        'Millrace-Error': ['Error: bad number 4'],
      });
    });

    it.each([
      ['is not set', () => undefined, /message 1 of .* failed on delivery 2 .*set `deadLetter`/s],
      ['is where the message came from', (stream) => stream, /a subject that this consumer does not read/],
      ['has no stream', () => 'nowhere', /cannot publish to "nowhere".*no stream matches subject.*message 1 .*bad/s],
    ])('fails, and loses nothing, if the dead-letter subject %s', async (_, subjectFor, message) => {
      const stream = await broker.stream(1);
      const options = { maxDeliveries: 2, deadLetter: subjectFor(stream) };
      expect(await errorOf(process(stream, failingOn(0), options))).toMatch(message);
      expect((await rest(stream)).map(([n]) => n)).toEqual([0]);
    });
  });
});
