import { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Completable, Flowable } from 'millrace';
import { throughWebStream } from 'millrace/formats';
import { producer } from 'millrace/kit';
import { throughNodeStream, toNodeTransform } from 'millrace/node';
import { describe, expect, it } from 'vitest';
import { awaitClose, closeNodeStream } from '../../src/sources/readables/closing.js';
import { boom, failingAfter, lostErrors, patiently, readSlowly, rest } from '../support/bridges.js';

const lost = lostErrors();
const never = () => new Promise(() => {});

describe('a failure that no item stands before', () => {
  const same = (items) => items;

  it.each([
    ['a web stream', () => new ReadableStream({ start: (controller) => controller.error(boom) })],
    [
      'a web stream that fails later',
      () => new ReadableStream({ start: () => rest().then(() => Promise.reject(boom)) }),
    ],
    ['a Node stream', () => new Readable().destroy(boom)],
    ['a web transform', () => throughWebStream(new TransformStream({ start: (out) => out.error(boom) }))(never())],
    ['the source of a web transform', () => throughWebStream(new TransformStream())(Flowable.error(boom))],
    ['the source of a Node transform', () => throughNodeStream(toNodeTransform(same))(Flowable.error(boom))],
  ])('needs no request, in %s', async (_, open) => {
    const subscriber = Flowable.from(open()).test(0);
    await expect.poll(() => subscriber.assertFailure(boom), patiently).toBeDefined();
  });

  it.each([1, 2])('comes once, behind the last item, after a request for %i', async (demand) => {
    const pull = (controller) => (controller.enqueue('a'), controller.error(boom));
    const web = Flowable.from(new ReadableStream({ pull }, { highWaterMark: 0 })).test(demand);
    const through = throughWebStream(new TransformStream())(failingAfter(1)).test(demand);
    await expect.poll(() => web.assertFailure(boom, 'a') && through.assertFailure(boom, 0), patiently).toBeDefined();
  });
});

it('gives the rest of a web stream that was read in part, and refuses one that is used up', async () => {
  const stream = ReadableStream.from([1, 2, 3]);
  const reader = stream.getReader();
  await reader.read();
  reader.releaseLock();
  expect(await readSlowly(Flowable.from(stream))).toEqual({ items: [2, 3] });

  const cancelled = ReadableStream.from([1]);
  await cancelled.cancel();
  Flowable.from(cancelled)
    .test(0)
    .assertError(/give stream\.values\(\)/);
  expect(await readSlowly(Flowable.from(cancelled.values()))).toEqual({ items: [] });
});

/** Runs `release` at the end of a stream, and settles as that stream does. */
const releasing = (release) =>
  Completable.from(producer('test', (out) => (out.onRelease(() => release(out)), out.complete()))).toPromise();
const close = (stream, reason) => releasing((out) => closeNodeStream(out, stream, reason));

describe('closing', () => {
  it('reports the error of a web stream that fails behind the last item that is wanted', async () => {
    const pull = (controller) => (controller.enqueue('a'), controller.error(boom));
    const items = Flowable.from(new ReadableStream({ pull }, { highWaterMark: 0 }));
    expect(await items.take(1).toList().toPromise()).toEqual(['a']);
    await rest();
    expect(lost.splice(0)).toEqual([boom]);
  });

  it.each([true, false])('waits for a Node stream, with emitClose: %s', async (emitClose) => {
    for (const Stream of [Readable, Writable]) {
      const stream = new Stream({ emitClose, destroy: (_, done) => setTimeout(done, 10) });
      await close(stream);
      expect(stream.closed).toBe(true);
    }
  });

  it('fails with an error of its own, but not with the reason', async () => {
    const open = (options) => new Writable(options).on('error', () => {});
    await expect(close(open({ destroy: (_, done) => done(boom) }))).rejects.toBe(boom);
    await expect(close(open(), boom)).resolves.toBeUndefined();
  });

  it('gives up on a stream that is stuck in a read, or that will never tell', async () => {
    const stuck = Readable.from({ [Symbol.asyncIterator]: () => ({ next: never, return: never }) });
    stuck.read();
    const silent = new Readable({ emitClose: false, destroy() {} }).destroy();
    const homeMade = Object.assign(new Readable(), { destroy() {} });
    await Promise.all([stuck, silent, homeMade].map((stream) => close(stream)));
    expect([stuck.destroyed, stuck.closed]).toEqual([true, false]);
  });

  it('reports a failure that comes after it has given up', async () => {
    let fail;
    await releasing((out) => awaitClose(out, new Promise((_, reject) => (fail = reject)), true));
    fail(boom);
    await sleep(0);
    expect(lost.splice(0)).toEqual([boom]);
  });
});
