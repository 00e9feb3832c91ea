import { createReadStream, createWriteStream } from 'node:fs';
import { Duplex, PassThrough, Readable, Transform, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip, gzipSync } from 'node:zlib';
import { Completable, Flowable } from 'millrace';
import { throughNodeStream, toNodeReadable, toNodeTransform, toNodeWritable, writeToNodeStream } from 'millrace/node';
import { verifyOperator, verifyPublisher } from 'millrace/tck';
import { describe, expect, it } from 'vitest';
import {
  boom,
  expectOk,
  failingAfter,
  lostErrors,
  patiently,
  quick,
  readSlowly,
  rest,
  turn,
  upTo,
  watched,
} from '../../support/bridges.js';

const lost = lostErrors();
const missing = new URL('no-such-folder/file', import.meta.url);
const prematureClose = { code: 'ERR_STREAM_PREMATURE_CLOSE' };
const silent = () => new Readable({ objectMode: true, read() {} });

/** A Writable that takes a turn of the event loop for each item, unless `write` says otherwise. */
function sink(write = (_item, done) => setImmediate(done)) {
  const items = [];
  const options = {
    objectMode: true,
    highWaterMark: 4,
    write: (item, _, done) => (items.push(item), write(item, done)),
  };
  return Object.assign(new Writable(options), { items });
}

describe('from a Node Readable', () => {
  it('keeps the rules', async () => {
    const report = await verifyPublisher({
      ...quick,
      createPublisher: (n) => Flowable.defer(() => Readable.from(upTo(n))),
      createFailedPublisher: () => Flowable.defer(() => silent().destroy(boom)),
    });
    expectOk(report);
  });

  it('reads no further than the stream buffers, and destroys it on cancel', async () => {
    let reads = 0;
    const readable = new Readable({ objectMode: true, highWaterMark: 4, read: () => readable.push(reads++) });
    const subscriber = Flowable.from(readable).test(2);
    await rest();
    subscriber.assertValuesOnly(0, 1).cancel();
    expect([reads, readable.destroyed]).toEqual([6, true]);
  });

  it('destroys a stream that is silent, even on a cancel inside onSubscribe', () => {
    const [first, second] = [silent(), silent()];
    Flowable.from(first).test().cancel();
    Flowable.from(second).subscribe({ onSubscribe: (s) => s.cancel(), onNext() {}, onError() {}, onComplete() {} });
    expect([first.destroyed, second.destroyed]).toEqual([true, true]);
  });

  it("lets Node's own callbacks run while a stream never runs dry", async () => {
    let reads = 0;
    const readable = new Readable({ objectMode: true, read: () => readable.push(reads < 5000 ? reads++ : null) });
    const counting = Flowable.from(readable).count().toPromise();
    await new Promise(process.nextTick);
    expect(reads).toBeLessThan(1100);
    expect(await counting).toBe(5000);
  });

  it('hands over what was buffered before an error', async () => {
    const readable = silent();
    const subscriber = Flowable.from(readable).test(0);
    upTo(3).forEach((n) => readable.push(n));
    readable.destroy(boom);
    await rest();
    subscriber.assertValuesOnly().requestMore(3).assertFailure(boom, 0, 1, 2);
  });

  it('keeps an error that came before the subscription', async () => {
    const flowable = Flowable.from(createReadStream(missing));
    const subscriber = await new Promise((resolve) => setTimeout(() => resolve(flowable.toList()), 20));
    await expect(subscriber.toPromise()).rejects.toMatchObject({ code: 'ENOENT' });
  });

  it('takes a close before the end for an error, before or after the subscription', async () => {
    const [early, late] = [silent().destroy(), silent()];
    await rest();
    const results = [early, late].map((readable) => readSlowly(Flowable.from(readable)));
    late.destroy();
    for (const { error } of await Promise.all(results)) expect(error).toMatchObject(prematureClose);
  });

  it('reports an error that a cancel leaves unread, or causes', async () => {
    const readable = silent();
    readable.push(1);
    Flowable.from(readable.destroy(boom)).test(0).cancel();
    const stubborn = new Readable({ read() {}, destroy: (_, done) => done(boom) });
    Flowable.from(stubborn).test().cancel();
    await rest();
    expect(lost.splice(0)).toEqual([boom, boom]);
  });

  it('refuses a second subscriber, who would get a part or nothing', async () => {
    const flowable = Flowable.from(Readable.from([1, 2]));
    const { items, error } = await readSlowly(flowable.repeat(2));
    expect([items, error.message]).toEqual([[1, 2], expect.stringMatching(/only once/)]);
  });

  it('leaves the writing side of a Duplex open', async () => {
    const written = [];
    const write = (item, _, done) => setImmediate(() => (written.push(item), done()));
    const socket = new Duplex({ objectMode: true, read() {}, write });
    [1, 2, null].forEach((item) => socket.push(item));
    await writeToNodeStream(socket, Flowable.from(socket).delay(1)).toPromise();
    expect(written).toEqual([1, 2]);
  });
});

describe('toNodeReadable', () => {
  it('starts on the first read, fills its buffer, and cancels when destroyed', async () => {
    const source = watched();
    const readable = toNodeReadable(source.items, { highWaterMark: 4 });
    await rest();
    expect(source.count).toBe(0);
    expect(readable.read()).toBe(0);
    await rest();
    readable.destroy();
    expect(source).toMatchObject({ count: 5, cancelled: true });
  });

  it.each([0, 1, 16])('hands over every item before an error, with a buffer of %i', async (highWaterMark) => {
    for (const source of [failingAfter(40), failingAfter(40).delay(1)]) {
      expect(await readSlowly(toNodeReadable(source, { highWaterMark }))).toEqual({ items: upTo(40), error: boom });
    }
  });

  it('fails a pipeline, even with a falsy error', async () => {
    await expect(pipeline(failingAfter(3).to(toNodeReadable), sink())).rejects.toBe(boom);
    await expect(pipeline(toNodeReadable(Flowable.error(0)), sink())).rejects.toThrow('A stream failed with 0.');
  });

  it('fails a reader that waits for more bytes than there are', async () => {
    const readable = toNodeReadable(Flowable.just('ab').concatWith(Flowable.error(boom).delay(5)), {
      objectMode: false,
    });
    readable.on('readable', () => readable.read(3));
    expect(await new Promise((resolve) => readable.on('error', resolve))).toBe(boom);
  });

  it('lets the event loop turn while a synchronous source is read', async () => {
    const source = watched(Flowable.range(0, 5000));
    const reading = toNodeReadable(source.items).toArray();
    await turn();
    expect(source.count).toBeLessThan(2100);
    expect(await reading).toEqual(upTo(5000));
  });

  it('carries bytes', async () => {
    const readable = toNodeReadable(['a', '', new Uint8Array([98]), 'é'], { objectMode: false });
    expect(String(await buffer(readable))).toBe('abé');
  });

  it('reports an error that was never read', async () => {
    const readable = toNodeReadable(failingAfter(3));
    readable.read();
    await rest();
    readable.destroy();
    expect(lost.splice(0)).toEqual([boom]);
  });
});

describe('writeToNodeStream', () => {
  it('completes when the destination has finished', async () => {
    const destination = sink();
    await writeToNodeStream(destination, Flowable.range(0, 50)).toPromise();
    expect([destination.items, destination.writableFinished]).toEqual([upTo(50), true]);
  });

  it('stops at a full buffer, and destroys the destination on cancel', async () => {
    const [source, destination] = [watched(), sink(() => {})];
    const subscriber = writeToNodeStream(destination, source.items).test();
    await rest();
    subscriber.cancel();
    expect([source.count, source.cancelled, destination.destroyed]).toEqual([4, true, true]);
  });

  it('lets timers run while a destination takes everything at once', async () => {
    const written = writeToNodeStream(
      sink((_, done) => done()),
      Flowable.range(0),
    );
    await expect(written.timeout(5).toPromise()).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  it.each([true, false])('writes every item before an error, with end: %s', async (end) => {
    const destination = sink();
    await expect(writeToNodeStream(destination, failingAfter(10), { end }).toPromise()).rejects.toBe(boom);
    expect([destination.items, destination.errored]).toEqual([upTo(10), end ? boom : null]);
  });

  it('can write one source after another, and leaves no listener behind', async () => {
    const destination = sink();
    await Completable.concat(upTo(20).map((n) => writeToNodeStream(destination, [n], { end: false }))).toPromise();
    expect([destination.items, destination.writable]).toEqual([upTo(20), true]);
    expect(destination.eventNames().filter((event) => destination.listenerCount(event) > 0)).toEqual([]);
  });

  it('fails, and cancels the source, when the destination fails, closes or is ended by another', async () => {
    const ways = [
      [(destination) => destination.destroy(boom), boom],
      [(destination) => destination.destroy(), prematureClose],
      [(destination) => destination.end(), prematureClose],
    ];
    for (const [stop, expected] of ways) {
      const [source, destination] = [watched(Flowable.never()), sink()];
      const written = writeToNodeStream(destination, source.items).toPromise();
      stop(destination);
      await expect(written).rejects.toMatchObject(expected);
      expect(source.cancelled).toBe(true);
    }
  });

  it.each([true, false])('fails when the last write does, with end: %s', async (end) => {
    const destination = sink((_, done) => setImmediate(done, boom));
    await expect(writeToNodeStream(destination, [1], { end }).toPromise()).rejects.toBe(boom);
  });

  it('fails for a file that cannot be opened, and for an item that is not bytes', async () => {
    await expect(writeToNodeStream(createWriteStream(missing), []).toPromise()).rejects.toThrow(/ENOENT/);
    await expect(writeToNodeStream(new PassThrough(), [1]).toPromise()).rejects.toThrow(/"chunk" argument/);
  });
});

describe('throughNodeStream', () => {
  const twice = () =>
    new Transform({
      objectMode: true,
      highWaterMark: 2,
      transform(item, _, done) {
        this.push(item);
        setImmediate(done, null, item);
      },
    });
  const doubled = (items) => items.flatMap((item) => [item, item]);

  it('keeps the rules, and hands over every result before an error', async () => {
    const settle = rest;
    expectOk(
      await verifyOperator(throughNodeStream(twice), { ...quick, settle, model: doubled, drainsBeforeError: true }),
    );
  });

  it('stops at full buffers, and cancels', async () => {
    const [source, transform] = [watched(), twice()];
    const subscriber = source.items.compose(throughNodeStream(transform)).test(1);
    for (let n = 0; n < 5; n++) await rest();
    subscriber.assertValuesOnly(0).cancel();
    expect(source.count).toBeLessThan(8);
    expect([source.cancelled, transform.destroyed]).toEqual([true, true]);
  });

  it('runs zlib, anew for each subscriber', async () => {
    const text = Flowable.just('a', 'b')
      .compose(throughNodeStream(createGzip))
      .compose(throughNodeStream(createGunzip));
    expect((await text.repeat(2).toList().toPromise()).join('')).toBe('abab');
  });

  it('fails with the transform, behind its results', async () => {
    const whole = gzipSync('a'.repeat(100));
    const { items, error } = await readSlowly(throughNodeStream(createGunzip)([whole.subarray(0, -4)]));
    expect([items.join(''), error.code]).toEqual(['a'.repeat(100), 'Z_BUF_ERROR']);
  });

  it('cancels the source when the transform ends early', async () => {
    const source = watched();
    const first = new Transform({ objectMode: true, transform: (item) => (first.push(item), first.push(null)) });
    expect(await source.items.compose(throughNodeStream(first)).toList().toPromise()).toEqual([0]);
    expect(source.cancelled).toBe(true);
  });
});

describe('toNodeWritable', () => {
  it('finishes when its consumer has', async () => {
    const batches = [];
    const save = async (batch) => (await turn(), batches.push(batch));
    await pipeline(
      Readable.from(upTo(5)),
      toNodeWritable((items) => items.buffer(2).forEach(save)),
    );
    expect(batches).toEqual([[0, 1], [2, 3], [4]]);
  });

  it('holds a write until it is requested, even by a consumer that subscribes late', async () => {
    const source = watched();
    const consume = async (items) => (await turn(), items.forEach(() => new Promise(() => {})));
    toNodeReadable(source.items, { highWaterMark: 1 }).pipe(toNodeWritable(consume, { highWaterMark: 1 }));
    await rest();
    expect(source.count).toBe(3);
  });

  it('fails the pipeline with its consumer, during the writes or after them', async () => {
    const fail = () => Promise.reject(boom);
    for (const consume of [(items) => items.forEach(fail), (items) => items.toList().toPromise().then(fail)]) {
      await expect(pipeline(Readable.from(upTo(50)), toNodeWritable(consume))).rejects.toBe(boom);
    }
  });

  it('fails its consumer with the pipeline', async () => {
    let result;
    const writable = toNodeWritable((items) => (result = items.forEach(() => {})));
    await expect(pipeline(toNodeReadable(failingAfter(3)), writable)).rejects.toBe(boom);
    await expect(result).rejects.toBe(boom);
  });

  it('never lets a destroyed stream pass for a complete one', async () => {
    let result;
    toNodeWritable((items) => (result = items.toList().toPromise())).destroy();
    await expect(result).rejects.toMatchObject(prematureClose);
  });

  it('stops the pipeline when its consumer has had enough', async () => {
    const source = watched();
    const writable = toNodeWritable((items) => items.take(3));
    await expect(pipeline(toNodeReadable(source.items), writable)).rejects.toMatchObject(prematureClose);
    expect(source.cancelled).toBe(true);
  });
});

describe('toNodeTransform', () => {
  const evens = (items) => items.filter((n) => n % 2 === 0);

  it('keeps the rules, as a stage of an operator', async () => {
    const operator = throughNodeStream(() => toNodeTransform(evens));
    expectOk(await verifyOperator(operator, { ...quick, settle: rest, model: evens, drainsBeforeError: true }));
  });

  it('is a stage of stream.pipeline', async () => {
    for (const stage of [(items) => items.buffer(2), (items) => items.buffer(2).mapAsync(async (pair) => pair)]) {
      const destination = sink();
      await pipeline(Readable.from(upTo(5)), toNodeTransform(stage), destination);
      expect(destination.items).toEqual([[0, 1], [2, 3], [4]]);
    }
  });

  it('passes backpressure and a failure of the destination upstream', async () => {
    const [source, destination] = [watched(), sink(() => {})];
    let inner;
    const stage = toNodeTransform((items) => (inner = watched(items.delay(0))).items);
    const running = pipeline(toNodeReadable(source.items), stage, destination);
    await expect.poll(() => inner.count, patiently).toBe(20);
    await rest();
    expect(source.count).toBeLessThan(60);
    destination.destroy(boom);
    await expect(running).rejects.toBe(boom);
    expect([source.cancelled, inner.cancelled]).toEqual([true, true]);
  });

  it('hands over its results before its error', async () => {
    const stage = toNodeTransform((items) => items.take(5).concatWith(Flowable.error(boom)));
    expect(await readSlowly(Readable.from(upTo(9)).pipe(stage))).toEqual({ items: upTo(5), error: boom });
  });

  it('shows the stage an error from upstream', async () => {
    const seen = [];
    const stage = toNodeTransform((items) => items.doOnError((error) => seen.push(error)));
    await expect(pipeline(toNodeReadable(failingAfter(1)), stage, sink())).rejects.toBe(boom);
    expect(seen).toEqual([boom]);
  });

  it('stops the pipeline, behind its results, when it has had enough', async () => {
    const [source, destination] = [watched(), sink((_, done) => done())];
    const running = pipeline(
      toNodeReadable(source.items),
      toNodeTransform((items) => items.take(3)),
      destination,
    );
    await expect(running).rejects.toMatchObject(prematureClose);
    expect([destination.items, source.cancelled]).toEqual([[0, 1, 2], true]);
  });
});

it.each([
  [() => toNodeReadable('text'), /^toNodeReadable: expected a stream/],
  [() => toNodeReadable([], { objectmode: false }), /no option "objectmode"/],
  [() => toNodeWritable(() => {}), /^toNodeWritable: expected a stream, but got undefined/],
  [() => toNodeTransform(), /^toNodeTransform: the callback must be a function/],
  [() => writeToNodeStream(new WritableStream(), []), /must be a Node Writable/],
  [() => throughNodeStream(sink()), /must be a Node Transform/],
])('refuses a bad argument at once: %s', (assemble, message) => {
  expect(assemble).toThrow(message);
});
