import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { Completable, Flowable, PublishProcessor } from 'millrace';
import { processJetStream, readJetStream, writeJetStream } from 'millrace/nats';
import { describe, expect, it, onTestFinished } from 'vitest';
import { slowLink } from './slow-link.js';
import { ascending, errorOf, NEWER, sharedBroker, until, upTo, watchUndelivered } from './support.js';

const broker = sharedBroker(NEWER);
watchUndelivered();

const read = (stream, connection = broker.connection) =>
  readJetStream(connection, stream, 'work', { untilEmpty: true });
const process = (stream, fn, options, connection = broker.connection) =>
  processJetStream(connection, stream, 'work', fn, { untilEmpty: true, ...options });

/** What is left to process. The server would wait ten minutes before it took a message back by itself. */
async function rest(stream) {
  const numbers = [];
  const reading = process(stream, (message) => numbers.push(message.json()));
  await reading.toPromise({ signal: AbortSignal.timeout(30_000) });
  return ascending(numbers);
}

describe('when the promise of a run settles, the server has the answers', () => {
  const ackBelow = (limit) => (message) => message.json() < limit && message.ack();

  it.each([
    ['after take', (stream, connection) => read(stream, connection).take(20).forEach(ackBelow(10))],
    [
      'after a throw',
      (stream, connection) =>
        read(stream, connection).forEach((message) => (message.json() < 10 ? message.ack() : Promise.reject('no'))),
    ],
    [
      'after a stopSignal',
      (stream, connection) => {
        const stopping = new AbortController();
        const work = async (message) => void (message.json() === 9 && (stopping.abort(), await sleep(300)));
        return process(stream, work, { prefetch: 50, stopSignal: stopping.signal }, connection).toPromise();
      },
    ],
  ])('%s', async (_, run) => {
    const stream = await broker.stream(100);
    const link = await slowLink(broker.server.url, 50_000);
    const connection = await broker.connect({ servers: link.url, reconnect: false });
    onTestFinished(() => connection.close());
    // As if the process exited.
    await run(stream, connection).then(link.close, link.close);
    expect(await rest(stream)).toEqual(upTo(100).slice(10));
  });
});

describe('messages that are held after their source has completed', () => {
  it('are handed back if the run fails', async () => {
    const stream = await broker.stream(5);
    const batches = read(stream).buffer(10);
    await expect(batches.forEach(() => Promise.reject('no'))).rejects.toBe('no');
    expect(await rest(stream)).toEqual(upTo(5));
  });

  it('are handed back if the run is cancelled', async () => {
    const stream = await broker.stream(5);
    const subscriber = Flowable.concat([read(stream), ['end'], Flowable.never()]).test();
    await until(() => expect(subscriber.values).toContain('end'));
    subscriber.cancel();
    expect(await rest(stream)).toEqual(upTo(5));
  });

  it('stay with whoever a run that succeeds has given them to', async () => {
    const stream = await broker.stream(5);
    const messages = await read(stream).toList().toPromise();
    const others = rest(stream);
    await sleep(200);
    for (const message of messages) message.ack();
    expect(await others).toEqual([]);
  });
});

it("calls every callback in its subscriber's async context, though all share a connection", async () => {
  const storage = new AsyncLocalStorage();
  async function contextsIn(name) {
    const [stream, deadLetter] = [await broker.stream(), await broker.stream()];
    const seen = new Set();
    const note = (callback, result?) => (seen.add(`${callback} in ${storage.getStore()}`), result);
    const fail = () => Promise.reject(note('fn', 'bad'));
    const numbers = () => Flowable.range(0, 200).doOnNext(() => note('source'));
    const write = () =>
      writeJetStream(broker.connection, stream, numbers(), {
        encode: (n) => note('encode', `${n}`),
        onConfirm: () => note('onConfirm'),
      });
    const steps = Completable.concat([
      write(),
      process(stream, fail, { deadLetter, maxDeliveries: 1, onFailure: () => note('onFailure') }),
      write(),
      Completable.from(read(stream).doOnNext((message) => note('next', message.ack()))),
    ]);
    await storage.run(name, () => steps.doOnComplete(() => note('complete')).toPromise());
    return [...seen].sort();
  }
  const callbacks = ['complete', 'encode', 'fn', 'next', 'onConfirm', 'onFailure', 'source'];
  const expected = (name) => callbacks.map((callback) => `${callback} in ${name}`);
  expect(await Promise.all(['a', 'b'].map(contextsIn))).toEqual(['a', 'b'].map(expected));
});

it('waits for the clean-up of a stream that fn has returned', async () => {
  let [started, released] = [false, false];
  const release = async () => void (released = await sleep(200, true));
  const work = () =>
    Flowable.using(
      () => (started = true),
      () => Flowable.never(),
      release,
    );
  const stopping = new AbortController();
  const running = process(await broker.stream(1), work).toPromise({ signal: stopping.signal });
  await until(() => expect(started).toBe(true));
  stopping.abort();
  expect(await running.catch(() => released)).toBe(true);
});

it('fails with the rejection of an async onFailure', async () => {
  const options = { onFailure: () => Promise.reject('no log') };
  expect(await errorOf(process(await broker.stream(1), () => Promise.reject('bad'), options))).toBe('no log');
});

it('takes a burst from a processor, as far as its concurrency goes', async () => {
  const stream = await broker.stream();
  const processor = new PublishProcessor();
  const slowly = (n) => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1), n);
  const writing = writeJetStream(broker.connection, stream, processor.map(slowly)).toPromise();
  for (const n of upTo(128)) processor.onNext(n);
  processor.onComplete();
  await writing;
  expect(await rest(stream)).toEqual(upTo(128));
});

describe('doOnDiscard', () => {
  it('hears of each item that a sink took and did not store', async () => {
    const stream = await broker.stream(0, { limits: { max_msgs: 3, discard: 'new' } });
    const [taken, confirmed, discarded] = [[], [], []];
    const numbers = Flowable.range(0, 11).doOnNext((n) => taken.push(n));
    const options = { concurrency: 8, timeout: 1000, onConfirm: (n) => confirmed.push(n) };
    const writing = writeJetStream(broker.connection, stream, numbers, options);
    expect(await errorOf(writing.doOnDiscard((n) => discarded.push(n)))).toMatch(/maximum messages exceeded/);
    expect([confirmed, ascending(discarded)]).toEqual([upTo(3), taken.slice(3)]);
  });
});
