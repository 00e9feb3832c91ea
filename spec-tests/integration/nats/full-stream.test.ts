import { setTimeout as sleep } from 'node:timers/promises';
import { processJetStream, writeJetStream } from 'millrace/nats';
import { describe, expect, it, vi } from 'vitest';
import { ascending, errorOf, onEachServer, sharedBroker, until, upTo, watchUndelivered } from './support.js';

watchUndelivered();
vi.setConfig({ maxConcurrency: 20 });

describe.concurrent('a stream with three replicas', () => {
  onEachServer((program) => {
    const broker = sharedBroker(program, 3);

    const write = (...args) => writeJetStream(broker.connection, ...args);
    const holding = (max_msgs, limits) => broker.stream(0, { limits: { max_msgs, discard: 'new', ...limits } });
    const makeRoom = (stream) => until(() => broker.manager.streams.update(stream, { max_msgs: 1000 }));
    const numbersIn = async (stream) => ascending((await broker.stored(stream)).map((message) => message.json()));

    it.each([
      ['made up', {}],
      ['given', { id: (n) => n }],
    ])('confirms only what is stored, and stores the rest once there is room, with ids %s', async (_, options) => {
      const stream = await holding(5);
      const confirmed = [];
      const writing = write(stream, upTo(20), { ...options, onConfirm: (n) => confirmed.push(n) }).toPromise();
      await until(() => expect(confirmed.length).toBeGreaterThanOrEqual(5));
      await sleep(1500);
      expect(ascending(confirmed)).toEqual(await numbersIn(stream));
      await makeRoom(stream);
      await writing;
      expect(await numbersIn(stream)).toEqual(upTo(20));
    });

    it('stores each id once when a run that found it full is repeated, and repeated again', async () => {
      const stream = await holding(5);
      const run = (timeout) => write(stream, upTo(20), { id: (n) => n, timeout });
      expect(await errorOf(run(3000))).toMatch(/^TimeoutError: .*maximum messages exceeded/);
      await makeRoom(stream);
      await run().repeat(2).toPromise();
      expect(await numbersIn(stream)).toEqual(upTo(20));
    });

    it('stores once an id that is sent again while the cluster is still storing it', async () => {
      const stream = await broker.stream();
      const twice = upTo(200).map((n) => n >> 1);
      await write(stream, twice, { id: (n) => n }).toPromise();
      expect(await numbersIn(stream)).toEqual(upTo(100));
    });

    it('waits for longer than its timeout for a work queue that is moving', async () => {
      const stream = await holding(2, { retention: 'workqueue' });
      const seen = [];
      const slowly = (message) => sleep(200, seen.push(message.json()));
      const reading = processJetStream(broker.connection, stream, 'work', slowly).test();
      await write(stream, upTo(30), { timeout: 4000 }).toPromise();
      await until(() => expect(ascending(seen)).toEqual(upTo(30)));
      reading.assertNoErrors().cancel();
    });

    it('keeps a failed message until its dead letter is stored', async () => {
      const [stream, deadLetter] = [await broker.stream(2), await holding(1)];
      const options = { deadLetter, maxDeliveries: 1, untilEmpty: true };
      const fail = () => Promise.reject(new Error('bad'));
      const run = (timeout) => processJetStream(broker.connection, stream, 'work', fail, { ...options, timeout });
      expect(await errorOf(run(3000))).toMatch(/maximum messages exceeded.*That was a dead letter/s);
      await makeRoom(deadLetter);
      await run().toPromise();
      expect(await numbersIn(deadLetter)).toEqual([0, 1]);
    });
  });
});
