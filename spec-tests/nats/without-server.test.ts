import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Flowable } from 'millrace';
import { processJetStream, readJetStream, writeJetStream } from 'millrace/nats';
import { describe, expect, it } from 'vitest';

const confirmation = { data: Buffer.from('{"stream":"S","seq":1}') };

/** Stands in for a connection that only publishes. `answer` is given the number of the attempt. */
function fakeConnection(answer = () => confirmation) {
  const sent = [];
  return {
    sent,
    options: {},
    isClosed: () => false,
    isDraining: () => false,
    request: async (subject, data, { headers }) => answer(sent.push({ subject, data, id: headers.get('Nats-Msg-Id') })),
  };
}

describe('millrace/nats', () => {
  const connection = fakeConnection();

  it.each([
    [() => readJetStream(Promise.resolve(connection), 'S', 'c'), /readJetStream: the connection must be .*await/],
    [() => readJetStream(connection, 'a.b', 'c'), /the stream must be a name/],
    [() => readJetStream(connection, 'S'), /the consumer must be a name/],
    [() => readJetStream(connection, 'S', 'c', { prefetch: Infinity }), /prefetch must be a whole number/],
    [() => readJetStream(connection, 'S', 'c', { concurrency: 2 }), /no option "concurrency"/],
    [() => readJetStream(connection, 'S', 'c', { deadLetter: 'dead.>' }), /deadLetter must be a subject/],
    [() => processJetStream(connection, 'S', 'c'), /processJetStream: the callback must be a function/],
    [() => writeJetStream(connection, 'two words', []), /writeJetStream: the subject must be/],
    [() => writeJetStream(connection, 's', 'text'), /writeJetStream: expected a stream/],
    [() => writeJetStream(connection, 's', [], { timeout: 0 }), /timeout must be/],
  ])('refuses a bad argument at assembly: %#', (assemble, message) => {
    expect(assemble).toThrow(message);
  });

  it('is the only entry that imports the client', () => {
    const root = new URL('../../src/', import.meta.url);
    const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.ts'));
    const importers = files.filter((file) => /'@nats-io\/|\/nats\//.test(readFileSync(new URL(file, root), 'utf8')));
    expect(importers.filter((file) => !/^nats[\\/]/.test(file))).toEqual([join('entries', 'nats.ts')]);
  });
});

describe('writeJetStream', () => {
  it('repeats an unanswered publish under the same id', async () => {
    const timeout = Object.assign(new Error('timeout'), { name: 'TimeoutError' });
    const connection = fakeConnection((attempt) => (attempt === 1 ? Promise.reject(timeout) : confirmation));
    await writeJetStream(connection, 's', ['a', 'b'], { concurrency: 1 }).toPromise();
    const [first, again, second] = connection.sent;
    expect(connection.sent.map(({ data }) => data)).toEqual(['a', 'a', 'b']);
    expect(again.id).toBe(first.id);
    expect(second.id).not.toBe(first.id);
  });

  it('sends any buffer or view as its bytes', async () => {
    const connection = fakeConnection();
    const { buffer } = Uint8Array.of(1, 2, 3, 4);
    await writeJetStream(connection, 's', [buffer, new DataView(buffer, 1, 2), new Int16Array(buffer, 2)]).toPromise();
    expect(connection.sent.map(({ data }) => data.join())).toEqual(['1,2,3,4', '2,3', '3,4']);
  });

  it('confirms nothing that was refused', async () => {
    const refusal = { data: Buffer.from('{"error":{"code":400,"description":"message size exceeds maximum"}}') };
    const confirmed = [];
    const options = { onConfirm: (n) => confirmed.push(n) };
    const writing = writeJetStream(
      fakeConnection(() => refusal),
      's',
      Flowable.range(0, 5),
      options,
    ).toPromise();
    await expect(writing).rejects.toThrow(/cannot publish to "s".*exceeds maximum/);
    expect(confirmed).toEqual([]);
  });

  it.each([
    ['s', undefined, {}, /item 1 cannot be sent: JSON has no form for undefined/],
    ['s', { seen: new Set([1]) }, {}, /item 1 cannot be sent: JSON has no form for this Set/],
    ['s', 1n, {}, /item 1 cannot be sent: .*BigInt/],
    ['s', 5, { encode: (item) => item }, /the data of item 1 must be a string or a Uint8Array/],
    ['s', undefined, { id: (item) => item }, /the id of item 1 must be/],
    ['s', 'x\r\nNats-Rollup: all', { id: (item) => item }, /the id of item 1 must be/],
    [(item) => `s.${item}`, 'x 0\r\nPUB y', {}, /the subject of item 1 must be/],
    ['s', 'a b', { headers: (item) => ({ [item]: '' }) }, /a header's name of item 1 must be/],
    ['s', 'x\ny', { headers: (item) => ({ Note: item }) }, /the header Note of item 1 must be one line/],
    ['s', 'b', { headers: (item) => (item === 'a' ? {} : new Map()) }, /the headers of item 1 must be a plain/],
    [(item) => `s.${item}`, '', {}, /the subject of item 1 must be/],
  ])('names a bad item, and sends nothing after it: %#', async (subject, item, options, message) => {
    const connection = fakeConnection();
    await expect(writeJetStream(connection, subject, ['a', item, 'c'], options).toPromise()).rejects.toThrow(message);
    expect(connection.sent.map(({ data }) => data)).toEqual(['a']);
  });
});
