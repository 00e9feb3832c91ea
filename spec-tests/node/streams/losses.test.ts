import { spawn } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Flowable } from 'millrace';
import { toNodeReadable, toNodeTransform } from 'millrace/node';
import { describe, expect, it } from 'vitest';
import { lostErrors, readSlowly, rest, turn, upTo, watched } from '../../support/bridges.js';

lostErrors();
const missingItems = { message: expect.stringMatching(/something else has read from this stream/) };
const joined = async (chunks) => (await chunks.toList().toPromise()).join('');

describe('the output of a child', () => {
  const print = (output) => spawn(process.execPath, ['-e', `process.stdout.write('${output}')`]);
  const afterExit = (child) => Flowable.from(once(child, 'exit').then(rest)).map(() => 'first ');

  it.each(['second', ''])('is kept for its turn when the child exits, if it is %j', async (output) => {
    const child = print(output);
    expect(await joined(Flowable.concat([afterExit(child), child.stdout]))).toBe(`first ${output}`);
  });

  it('is an error if Node has drained it before it was handed over', async () => {
    const child = print('gone');
    await once(child, 'close');
    await expect(joined(Flowable.from(child.stdout))).rejects.toMatchObject(missingItems);
  });
});

describe('a Node stream with another reader', () => {
  it.each([
    ['to its end', (stream) => stream.toArray()],
    ['by a listener', (stream) => once(stream, 'data')],
  ])('fails at once if it was read %s', async (_, read) => {
    const stream = Readable.from(upTo(5));
    const early = Flowable.from(stream);
    await read(stream);
    expect(await readSlowly(early)).toMatchObject({ items: [], error: missingItems });
  });

  it.each([
    ['read', (stream) => stream.read(5), 'body'],
    ['unshift', (stream) => stream.unshift(stream.read(2)), 'head,body'],
    ['read, to its end', (stream) => stream.read() && once(stream, 'end'), ''],
    [
      'a listener that pauses',
      (stream) =>
        once(
          stream.once('data', () => stream.pause().unshift('b')),
          'pause',
        ),
      'b',
    ],
  ])('gives the rest after %s', async (_, read, expected) => {
    const stream = new PassThrough().end('head,body');
    await read(stream);
    expect(await joined(Flowable.from(stream))).toBe(expected);
  });

  it('fails if it was left flowing, and gives what is left through its iterator, as the error advises', async () => {
    const stream = new PassThrough().resume();
    stream.write('head,');
    await rest();
    Flowable.from(stream)
      .test(0)
      .assertError(/give stream\.iterator\(\)/);
    expect(await joined(Flowable.from(stream.end('body').iterator()))).toBe('body');
  });

  it('fails when an item is taken from under it, and leaves the stream to the other', async () => {
    const stream = Readable.from(upTo(5));
    const subscriber = Flowable.from(stream).test(1);
    await rest();
    expect(await stream.toArray()).toEqual([1, 2, 3, 4]);
    subscriber.assertValues(0).assertError(/something else has read/);
  });

  it('may be watched by a listener, or used otherwise if it is never subscribed to', async () => {
    const [seen, observed, unused] = [[], Readable.from(upTo(3)), Readable.from(['a'])];
    observed.on('data', (n) => seen.push(n));
    expect([await Flowable.from(observed).toList().toPromise(), seen]).toEqual([upTo(3), upTo(3)]);
    Flowable.from(unused);
    expect(await text(unused.pipe(new PassThrough()))).toBe('a');
  });

  it('may be a connection whose greeting has been read', async () => {
    const server = net.createServer((socket) => socket.once('data', () => socket.end('body')).write('hello'));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const client = net.connect(server.address().port, '127.0.0.1');
    await once(client, 'data');
    server.close();
    client.write('go');
    expect(await joined(Flowable.from(client))).toBe('body');
  });
});

describe.each([
  ['iterated', text],
  ['piped', (stream) => text(stream.pipe(new PassThrough()))],
])('chunks that add nothing, in a stream of bytes that is %s', (_, read) => {
  const bytes = { objectMode: false };
  const empties = upTo(1500).map((n) => (n % 2 ? '' : new Uint8Array(0)));
  const chunks = [...empties, 'a', ...empties, 'b', ...empties];

  it.each([
    ['at once', (source) => source],
    ['later', (source) => source.mapAsync(async (chunk) => chunk, { concurrency: 1 })],
  ])('do not stall it when they come %s', async (_, pace) => {
    expect(await read(toNodeReadable(pace(Flowable.from(chunks)), bytes))).toBe('ab');
    const stage = toNodeTransform((input) => pace(input.concatMap(() => chunks)), bytes);
    expect(await read(stage.end('go'))).toBe('ab');
  });

  it('do not stall it when they are parts of a character', async () => {
    const parts = [...Buffer.from('😀😀')].map((byte) => Uint8Array.of(byte));
    expect(await read(toNodeReadable(parts, bytes).setEncoding('utf8'))).toBe('😀😀');
  });
});

it('lets the event loop turn during endless empty chunks, and still stops at a full buffer', async () => {
  const endless = toNodeReadable(Flowable.just('').repeat(), { objectMode: false }).resume();
  const source = watched(Flowable.range(0).mapAsync(async (n) => (n % 2 ? '' : 'x'), { concurrency: 1 }));
  toNodeReadable(source.items, { objectMode: false, highWaterMark: 4 }).read(0);
  await turn();
  endless.destroy();
  await rest();
  expect(source.count).toBeLessThan(12);
});
