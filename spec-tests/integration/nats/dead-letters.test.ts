import { once } from 'node:events';
import { connect } from 'node:net';
import { headers } from '@nats-io/transport-node';
import { processJetStream, readJetStream, writeJetStream } from 'millrace/nats';
import { expect, it } from 'vitest';
import { errorOf, onEachServer, sharedBroker, until, watchUndelivered } from './support.js';

const MAX_PAYLOAD = 2 ** 20;

watchUndelivered();

onEachServer((program) => {
  const broker = sharedBroker(program);

  function failAll(stream, deadLetter) {
    const fail = () => Promise.reject(new Error('long '.repeat(300)));
    return processJetStream(broker.connection, stream, 'work', fail, {
      deadLetter,
      maxDeliveries: 1,
      untilEmpty: true,
    });
  }

  async function letterFor(data, fields, limits) {
    const [stream, deadLetter] = [await broker.stream(), await broker.stream(0, { limits })];
    const own = headers();
    for (const [name, value] of Object.entries(fields)) own.set(name, value);
    await broker.connection.request(stream, data, { headers: own, timeout: 30_000 });
    await failAll(stream, deadLetter).toPromise();
    const [letter, ...others] = await broker.stored(deadLetter);
    expect([letter.data.length, others]).toEqual([data.length, []]);
    return letter.header.toRecord();
  }

  it.each([
    [500, ['Nats-Msg-Id', 'Trace', 'Stream', 'Consumer', 'Subject', 'Sequence', 'Deliveries', 'Error']],
    [200, ['Nats-Msg-Id', 'Trace', 'Stream', 'Sequence']],
    ['NATS/1.0\r\nTrace: abc\r\n\r\n'.length, ['Trace']],
  ])('keeps the notes that fit in a dead letter with %i bytes to spare', async (room, names) => {
    const notes = await letterFor(new Uint8Array(MAX_PAYLOAD - room), { Trace: 'abc' });
    expect(Object.keys(notes).map((name) => name.replace('Millrace-', ''))).toEqual(names);
  });

  it("fits a dead letter to its stream's limit on size, and to the server's on headers", async () => {
    expect(await letterFor(new Uint8Array(1000), {}, { max_msg_size: 1500 })).toHaveProperty('Millrace-Error');
    expect((await letterFor('data', { Long: 'x'.repeat(65_500) })).Long[0]).toHaveLength(65_500);
  });

  it("notes the message's own id", async () => {
    expect(await letterFor('data', { 'Nats-Msg-Id': 'order-7' })).toMatchObject({ 'Millrace-Id': ['order-7'] });
  });

  it('names the cure for a dead-letter stream that takes no message of that size', async () => {
    const [stream, deadLetter] = [await broker.stream(), await broker.stream(0, { limits: { max_msg_size: 100 } })];
    await writeJetStream(broker.connection, stream, [new Uint8Array(1000)]).toPromise();
    expect(await errorOf(failAll(stream, deadLetter))).toMatch(/raise .*max_msg_size.*That was a dead letter/s);
    await broker.manager.streams.update(deadLetter, { max_msg_size: 1000 });
    await failAll(stream, deadLetter).toPromise();
    expect(await broker.stored(deadLetter)).toHaveLength(1);
  });

  it('buries a message whose headers the client cannot read', async () => {
    const [stream, deadLetter] = [await broker.stream(), await broker.stream()];
    const odd = 'NATS/1.0\r\ntwo words: x\r\n\r\n';
    const socket = connect(Number(new URL(broker.server.url).port), '127.0.0.1').resume();
    socket.write(`CONNECT {"headers":true}\r\nHPUB ${stream} ${odd.length} ${odd.length + 1}\r\n${odd}7\r\n`);
    await until(async () => expect((await broker.info(stream)).num_pending).toBe(1));
    await once(socket.end(), 'close');
    await failAll(stream, deadLetter).toPromise();
    const [letter] = await broker.stored(deadLetter);
    expect([letter.json(), letter.header.has('Millrace-Unreadable-Headers')]).toEqual([7, true]);
  });

  it('does not call a consumer empty while a dead letter is waiting for room', async () => {
    const stream = await broker.stream(1);
    const deadLetter = await broker.stream(1, { limits: { max_msgs: 1, discard: 'new' } });
    const options = { deadLetter, maxDeliveries: 1, untilEmpty: true, timeout: 1000 };
    const failing = readJetStream(broker.connection, stream, 'work', options).doOnNext((message) => message.fail('no'));
    expect(await errorOf(failing)).toMatch(/That was a dead letter/);
  });
});
