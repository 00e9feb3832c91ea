import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Flowable } from 'millrace';
import { processJetStream, readJetStream, writeJetStream } from 'millrace/nats';
import { describe, expect, it } from 'vitest';

const confirmation = { data: Buffer.from('{"stream":"S","seq":1}') };
const reserved = { data: Buffer.from('{"stream":"S","seq":0,"duplicate":true}') };
const refusal = (code, err_code) => ({
  data: Buffer.from(JSON.stringify({ stream: 'S', seq: 0, error: { code, err_code, description: 'refused' } })),
});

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

describe.concurrent('writeJetStream, when the server answers', () => {
  const [full, inProcess, wrongSequence] = [refusal(503, 10077), refusal(409, 10158), refusal(400, 10071)];
  const bare429 = { data: Buffer.of(), headers: { hasError: true, code: 429, description: 'Too Many Requests' } };
  const times = (count, value) => Array(count).fill(value);

  // An id of '' is the copy that waits for the earlier ones.
  it.each([
    ['429', [refusal(429, 10167)], ['a', 'a']],
    ['429 with no body', [bare429], ['a', 'a']],
    ['that the stream is offline', [refusal(500, 10118)], ['a', 'a']],
    ['that the account is full', [refusal(400, 10002)], ['a', 'a']],
    ['409, as it is still storing the id', [inProcess], ['a', 'a']],
    ['sequence 0, as it is still storing the id', [reserved], ['a', 'a']],
    ['409 for an id that it has refused', [full, inProcess], ['a', 'a', 'a~1']],
    ['sequence 0 for ids that it has refused', [full, reserved, full, reserved], ['a', 'a', 'a~1', 'a~1', 'a~2']],
    ['409 for long, and then stores the id', [...times(5, inProcess), wrongSequence], [...times(5, 'a'), '', 'a']],
    ['409 for good', [...times(5, inProcess), wrongSequence, inProcess], [...times(5, 'a'), '', 'a', 'a~1']],
  ])('%s, goes on until the item is stored', async (_, answers, ids) => {
    const connection = fakeConnection((attempt) => answers[attempt - 1] ?? confirmation);
    await writeJetStream(connection, 's', ['a'], { id: (item) => item }).toPromise();
    expect(connection.sent.map(({ id }) => id)).toEqual(ids);
  });

  it.each([
    ['sequence 0', reserved, /reserved the id, but not stored/],
    ['429', refusal(429, 10167), /could not publish .*refused/],
    ['other JSON', { data: Buffer.from('{"ok":true}') }, /something other than a stream answered/],
    ['null', { data: Buffer.from('null') }, /something other than a stream answered/],
  ])('nothing but %s, fails and confirms nothing', async (_, answer, message) => {
    const confirmed = [];
    const options = { timeout: 1500, onConfirm: (n) => confirmed.push(n) };
    const connection = fakeConnection(() => answer);
    await expect(writeJetStream(connection, 's', [1], options).toPromise()).rejects.toThrow(message);
    expect(confirmed).toEqual([]);
  });
});

describe('writeJetStream', () => {
  it('confirms the items before a bad one, and then fails', async () => {
    const confirmed = [];
    const writing = writeJetStream(fakeConnection(), 's', [1, 2, 3n], { onConfirm: (n) => confirmed.push(n) });
    expect(await writing.toPromise().catch(() => [...confirmed])).toEqual([1, 2]);
  });

  it('takes an id that is given both ways if they agree, and names the cure if not', async () => {
    const connection = fakeConnection();
    const write = (options) => writeJetStream(connection, 's', ['a'], options).toPromise();
    const headers = () => ({ 'Nats-Msg-Id': '7' });
    await expect(write({ headers, id: () => 8 })).rejects.toThrow(/id of item 0 is "8".*leave out `id` or that header/);
    for (const options of [{ headers, id: () => 7 }, { headers }, { id: () => 8 }]) await write(options);
    expect(connection.sent.map(({ id }) => id)).toEqual(['7', '7', '8']);
  });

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
    const tooLarge = { data: Buffer.from('{"error":{"code":400,"description":"message size exceeds maximum"}}') };
    const confirmed = [];
    const options = { onConfirm: (n) => confirmed.push(n) };
    const writing = writeJetStream(
      fakeConnection(() => tooLarge),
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
