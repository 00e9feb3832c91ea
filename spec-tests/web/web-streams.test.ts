import { Flowable } from 'millrace';
import { throughWebStream, toTransformStream, toWritableStream, writeToWebStream } from 'millrace/formats';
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
} from '../support/bridges.js';

lostErrors();
const never = () => new Promise(() => {});
const aborted = { name: 'AbortError' };

/** A WritableStream that keeps a log of what is done to it. */
function sink(write = turn) {
  const log = [];
  const stream = new WritableStream({
    write: (item) => (log.push(item), write()),
    close: () => void log.push('closed'),
    abort: (reason) => void log.push(reason),
  });
  return Object.assign(stream, { log });
}

describe('from a web ReadableStream', () => {
  it('keeps the rules', async () => {
    const createPublisher = (n) => Flowable.defer(() => ReadableStream.from(upTo(n)));
    expectOk(await verifyPublisher({ ...quick, createPublisher }));
  });

  it('reads on demand, and cancels and unlocks the stream during a read', async () => {
    const log = [];
    const pull = (controller) => (log.push('pull') < 3 ? controller.enqueue(log.length) : never());
    const stream = new ReadableStream({ pull, cancel: () => void log.push('cancel') }, { highWaterMark: 0 });
    const subscriber = Flowable.from(stream).test(2);
    await rest();
    expect(log).toEqual(['pull', 'pull']);
    subscriber.requestMore(1);
    await rest();
    subscriber.assertValuesOnly(1, 2).cancel();
    expect([log.slice(2), stream.locked]).toEqual([['pull', 'cancel'], false]);
  });

  it('fails for a stream that is locked, or has been read', async () => {
    const [locked, used] = [new ReadableStream(), ReadableStream.from([1, 2])];
    locked.getReader();
    await Flowable.from(used).firstOrError().toPromise();
    expect((await readSlowly(Flowable.from(locked))).error.message).toMatch(/locked/);
    expect((await readSlowly(Flowable.from(used))).error.message).toMatch(/only once/);
  });
});

describe('toReadableStream', () => {
  it('keeps the rules there and back, reading nothing ahead', async () => {
    const operator = (source) => Flowable.defer(() => Flowable.from(source).toReadableStream());
    const options = { ...quick, model: (items) => items, drainsBeforeError: true, maxReadAhead: 0 };
    expectOk(await verifyOperator(operator, options));
  });

  it('hands over every item before an error', async () => {
    expect(await readSlowly(failingAfter(5).toReadableStream())).toEqual({ items: upTo(5), error: boom });
  });

  it('cancels a silent source during a read', async () => {
    const source = watched(Flowable.never());
    const reader = source.items.toReadableStream().getReader();
    const read = reader.read();
    await rest();
    await reader.cancel();
    expect([await read, source.cancelled]).toEqual([{ done: true, value: undefined }, true]);
  });

  it('is the body of a Response', async () => {
    const bytes = Flowable.just('a', 'é').map((text) => new TextEncoder().encode(text));
    expect(await new Response(bytes.toReadableStream()).text()).toBe('aé');
  });
});

describe('writeToWebStream', () => {
  it('writes, closes and unlocks', async () => {
    const destination = sink();
    await writeToWebStream(destination, [0, 1], { end: false })
      .andThen(writeToWebStream(destination, [2]))
      .toPromise();
    expect([destination.log, destination.locked]).toEqual([[0, 1, 2, 'closed'], false]);
  });

  it('waits for each write, and cancels the source without waiting for it', async () => {
    let finishWrite;
    const [source, destination] = [watched(), sink(() => new Promise((resolve) => (finishWrite = resolve)))];
    const subscriber = writeToWebStream(destination, source.items).test();
    await rest();
    subscriber.cancel();
    expect(source).toMatchObject({ count: 1, cancelled: true });
    finishWrite();
    await rest();
    expect(destination.log).toMatchObject([0, aborted]);
  });

  it.each([true, false])('writes every item before an error, with end: %s', async (end) => {
    const destination = sink();
    await expect(writeToWebStream(destination, failingAfter(3), { end }).toPromise()).rejects.toBe(boom);
    await rest();
    expect(destination.log).toEqual(end ? [0, 1, 2, boom] : [0, 1, 2]);
  });

  it.each(['write', 'close'])('fails when %s does', async (step) => {
    const destination = new WritableStream({ [step]: () => Promise.reject(boom) });
    await expect(writeToWebStream(destination, [1, 2]).toPromise()).rejects.toBe(boom);
  });

  it('notices a failure while the source is silent', async () => {
    const source = watched(Flowable.never());
    const destination = new WritableStream({ start: (controller) => setImmediate(() => controller.error(boom)) });
    await expect(writeToWebStream(destination, source.items).toPromise()).rejects.toBe(boom);
    expect(source.cancelled).toBe(true);
  });
});

describe('throughWebStream', () => {
  const thrice = () => new TransformStream({ transform: (n, out) => [n, n, n].forEach((item) => out.enqueue(item)) });

  it('keeps the rules', async () => {
    const settle = () => new Promise((resolve) => setTimeout(resolve));
    const model = (items) => items.flatMap((n) => [n, n, n]);
    expectOk(
      await verifyOperator(throughWebStream(thrice), { seed: 1, runs: 10, settle, model, drainsBeforeError: true }),
    );
  });

  it('hands over what the transform has queued before an error', async () => {
    const subscriber = failingAfter(1).compose(throughWebStream(thrice)).test(1);
    await new Promise((resolve) => setTimeout(resolve, 10));
    subscriber.assertValuesOnly(0).requestMore(9);
    await expect.poll(() => subscriber.assertFailure(boom, 0, 0, 0), patiently).toBeDefined();
  });

  it('stops without demand, and cancels', async () => {
    const source = watched();
    const subscriber = source.items.compose(throughWebStream(thrice())).test(4);
    await rest();
    subscriber.assertValuesOnly(0, 0, 0, 1).cancel();
    expect(source).toMatchObject({ count: 3, cancelled: true });
  });

  it('runs the transforms of the platform', async () => {
    const roundTrip = (texts) =>
      texts
        .compose(throughWebStream(() => new TextEncoderStream()))
        .compose(throughWebStream(() => new CompressionStream('gzip')))
        .compose(throughWebStream(() => new DecompressionStream('gzip')))
        .compose(throughWebStream(() => new TextDecoderStream()));
    expect((await roundTrip(Flowable.just('a', 'é')).repeat(2).toList().toPromise()).join('')).toBe('aéaé');
    expect((await readSlowly(roundTrip(failingAfter(2).map(String)))).error).toBe(boom);
  });

  it('ends with a transform that fails or terminates, and cancels the source', async () => {
    const ways = [
      [() => Promise.reject(boom), { items: [], error: boom }],
      [(n, out) => (out.enqueue(n), out.terminate()), { items: [0] }],
    ];
    for (const [transform, expected] of ways) {
      const source = watched();
      expect(await readSlowly(throughWebStream(new TransformStream({ transform }))(source.items))).toEqual(expected);
      expect(source.cancelled).toBe(true);
    }
  });
});

describe('toWritableStream', () => {
  it('closes when its consumer has finished', async () => {
    const batches = [];
    const save = async (batch) => (await turn(), batches.push(batch));
    await ReadableStream.from(upTo(5)).pipeTo(toWritableStream((items) => items.buffer(2).forEach(save)));
    expect(batches).toEqual([[0, 1], [2, 3], [4]]);
  });

  it('holds a write until it is requested', async () => {
    const source = watched();
    source.items.toReadableStream().pipeTo(toWritableStream((items) => items.forEach(never)));
    await rest();
    expect(source.count).toBeLessThanOrEqual(3);
  });

  it('fails with its consumer, during the writes or after them', async () => {
    const fail = () => Promise.reject(boom);
    for (const consume of [(items) => items.forEach(fail), (items) => items.toList().toPromise().then(fail)]) {
      await expect(ReadableStream.from(upTo(9)).pipeTo(toWritableStream(consume))).rejects.toBe(boom);
    }
  });

  it('hands its consumer every write before an abort', async () => {
    let result;
    const writable = toWritableStream((items) => (result = readSlowly(items)));
    await expect(failingAfter(5).toReadableStream().pipeTo(writable)).rejects.toBe(boom);
    expect(await result).toEqual({ items: upTo(5), error: boom });
  });

  it('takes the last write that its consumer wants, and refuses the next', async () => {
    const writer = toWritableStream((items) => items.take(1)).getWriter();
    await writer.write(1);
    await expect(writer.write(2)).rejects.toMatchObject(aborted);
  });
});

describe('toTransformStream', () => {
  const through = (source, stage) => source.toReadableStream().pipeThrough(toTransformStream(stage));

  it('transforms, and hands over every result before an error', async () => {
    const stage = (items) => items.mapAsync(async (n) => (await turn(), n), { concurrency: 3 });
    expect(await readSlowly(through(Flowable.range(0, 9), stage))).toEqual({ items: upTo(9) });
    expect(await readSlowly(through(failingAfter(9), stage))).toEqual({ items: upTo(9), error: boom });
  });

  it.each([0, 2])('passes backpressure and a cancel upstream, after %i reads', async (reads) => {
    const source = watched();
    const reader = through(source.items, (items) => items).getReader();
    for (const n of upTo(reads)) expect((await reader.read()).value).toBe(n);
    await rest();
    expect(source.count).toBeLessThanOrEqual(reads + 2);
    await reader.cancel();
    await rest();
    expect(source.cancelled).toBe(true);
  });

  it('cancels upstream when the stage completes or fails early', async () => {
    for (const [tail, error] of [[Flowable.empty()], [Flowable.error(boom), boom]]) {
      const source = watched();
      const results = through(source.items, (items) => items.take(2).concatWith(tail));
      expect(await readSlowly(results)).toEqual({ items: [0, 1], error });
      await rest();
      expect(source.cancelled).toBe(true);
    }
  });
});

it.each([
  [() => writeToWebStream(process.stdout, []), /^writeToWebStream: the destination must be a web WritableStream/],
  [() => writeToWebStream(sink(), [], { close: false }), /no option "close"/],
  [() => throughWebStream(sink()), /must be a TransformStream/],
  [() => toWritableStream(() => {}), /^toWritableStream: expected a stream/],
  [() => toTransformStream(), /^toTransformStream: the callback must be a function/],
])('refuses a bad argument at once: %s', (assemble, message) => {
  expect(assemble).toThrow(message);
});
