import { Flowable } from 'millrace';
import { writeJetStream } from 'millrace/nats';
import { describe, expect, it } from 'vitest';
import { errorOf, onEachServer, sharedBroker, upTo, watchUndelivered } from './support.js';

watchUndelivered();

onEachServer((program) => {
  const broker = sharedBroker(program);

  const write = (subject, source, options) => writeJetStream(broker.connection, subject, source, options);
  const textsIn = async (stream) => (await broker.stored(stream)).map((message) => message.string());

  describe('writeJetStream', () => {
    it('stores bytes and strings as they are and the rest as JSON, in order', async () => {
      const stream = await broker.stream();
      await write(stream, [Buffer.from('bytes'), 'tëxt', { a: 1 }, 7]).toPromise();
      expect(await textsIn(stream)).toEqual(['bytes', 'tëxt', '{"a":1}', '7']);
    });

    it('picks a subject for each item', async () => {
      const stream = await broker.stream();
      await write((n) => `${stream}.${n % 2}`, upTo(3)).toPromise();
      expect((await broker.stored(stream)).map(({ subject }) => subject)).toEqual(
        [0, 1, 0].map((n) => `${stream}.${n}`),
      );
    });

    it('has at most `concurrency` messages unconfirmed', async () => {
      let [unconfirmed, most] = [0, 0];
      const source = Flowable.range(0, 500).doOnNext(() => (most = Math.max(most, ++unconfirmed)));
      await write(await broker.stream(), source, { concurrency: 9, onConfirm: () => unconfirmed-- }).toPromise();
      expect([most, unconfirmed]).toEqual([9, 0]);
    });

    it('stores a second run again, unless its items have ids', async () => {
      for (const [id, total] of [
        [undefined, 20],
        [(n) => n, 10],
      ]) {
        const stream = await broker.stream();
        await write(stream, upTo(10), { id }).repeat(2).toPromise();
        expect(await textsIn(stream)).toHaveLength(total);
      }
    });

    it('takes a Nats-Msg-Id header for the id', async () => {
      const stream = await broker.stream();
      // The server would overlook an id that came behind the first of these.
      const headers = (n) => ({ 'Old-Nats-Msg-Id': 'none', 'Nats-Msg-Id': `order-${n}` });
      await write(stream, upTo(2), { headers }).repeat(2).toPromise();
      const ids = (await broker.stored(stream)).map(({ header }) => header.values('Nats-Msg-Id'));
      expect(ids).toEqual([['order-0'], ['order-1']]);
    });

    it("does not take a service's reply for a confirmation", async () => {
      const service = broker.connection.subscribe('service', {
        callback: (_, request) => request.respond('{"seq":1}'),
      });
      expect(await errorOf(write('service', [1]))).toMatch(/something other than a stream answered/);
      service.unsubscribe();
    });

    it('stores what came before an error of its source', async () => {
      const stream = await broker.stream();
      expect(await errorOf(write(stream, Flowable.concat([upTo(50), Flowable.error('broken')])))).toBe('broken');
      expect(await textsIn(stream)).toHaveLength(50);
    });

    it('waits for room in a full stream, and names the limit if none comes', async () => {
      const stream = await broker.stream(1);
      await broker.manager.streams.update(stream, { max_msgs: 1, discard: 'new' });
      expect(await errorOf(write(stream, ['late'], { timeout: 3000 }))).toMatch(/maximum messages exceeded.*has room/);
      const writing = write(stream, ['next']).toPromise();
      await broker.manager.streams.purge(stream);
      await writing;
      expect((await broker.manager.streams.getMessage(stream, { seq: 2 })).string()).toBe('next');
    });

    it('names a subject that no stream stores, and a message that is too large, once', async () => {
      expect(await errorOf(write('nowhere', upTo(500)))).toMatch(/cannot publish to "nowhere".*no stream matches/);
      expect(await errorOf(write(await broker.stream(), [new Uint8Array(2 ** 21)]))).toMatch(/max_payload/);
    });
  });
});
