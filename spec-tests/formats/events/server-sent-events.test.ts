import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Flowable } from 'millrace';
import { decodeServerSentEvents, encodeServerSentEvents, FormatError } from 'millrace/formats';
import { verifyOperator } from 'millrace/tck';
import { describe, expect, it } from 'vitest';
import { boom, expectOk, lostErrors, quick, readSlowly } from '../../support/bridges.js';

lostErrors();

const decoded = (chunks, options) => decodeServerSentEvents(options)(chunks);
const encoded = async (events) => Buffer.concat(await encodeServerSentEvents()(events).toList().toPromise());

describe('decodeServerSentEvents', () => {
  it.each(['\n', '\r\n', '\r'])('reads the fields as the standard says, with lines that end in %j', (newline) => {
    const text = '\uFEFF:hi\nretry: 50\n\nevent:a\nid: 7\ndata:  x\ndata\nodd: 1\nretry: soon\n\ndata:\n\nevent: b\n\n';
    const bytes = Buffer.from(text.replaceAll('\n', newline));
    for (const chunks of [[bytes], [...bytes].map((byte) => Uint8Array.of(byte))]) {
      decoded(chunks).test().assertResult({ data: ' x\n', event: 'a', id: '7', retry: 50 }, { data: '' });
    }
  });

  it('replaces bytes that are not UTF-8, wherever they are cut', () => {
    const bytes = Buffer.from('\xff\xfe\n\ndata: a\xff\xe2\x82\n\ndata: \xc3\xa9\0\n\n\xe2', 'latin1');
    for (const chunks of [[bytes], [...bytes].map((byte) => Uint8Array.of(byte))]) {
      decoded(chunks).test().assertResult({ data: 'a\uFFFD\uFFFD' }, { data: 'é\0' });
    }
  });

  it('refuses gzip, and what is no chunk', () => {
    decoded([gzipSync('data: a\n\n')])
      .test()
      .assertError(/Decompress/);
    decoded([1])
      .test()
      .assertError(/a chunk must be/);
  });

  it('keeps the id of a block without data, for the next event and for onId', () => {
    const ids = [];
    const text = 'id: 1\n\ndata: a\n\ndata: b\n\nid: 2\n\nid\n\ndata: c\n\nid: \0\n\nid: 3\n\nid: unfinished\n';
    decoded([text], { onId: (id) => ids.push(id) })
      .test()
      .assertResult({ data: 'a', id: '1' }, { data: 'b' }, { data: 'c', id: '' });
    expect(ids).toEqual(['1', '2', '', '3']);
  });

  it('does not keep an event waiting for the next chunk', () => {
    decoded(Flowable.just('data: a\r\r').concatWith(Flowable.never())).test().assertValuesOnly({ data: 'a' });
  });

  it.each(['data: b', 'data: b\n'])('leaves out the unfinished event %j', (tail) => {
    const chunks = Flowable.just('data: a\n\n', tail);
    decoded(chunks).test().assertResult({ data: 'a' });
    decoded(chunks.concatWith(Flowable.error(boom)))
      .test()
      .assertFailure(boom, { data: 'a' });
  });

  it.each(['x', 'data: x\n'])('refuses an endless event made of %j, behind those before it', (piece) => {
    const chunks = Flowable.just('data: a\n\n').concatWith(Flowable.just(piece).repeat());
    const subscriber = decoded(chunks, { maxRecordLength: 100 }).test();
    subscriber.assertFailure(FormatError, { data: 'a' }).assertError(/line \d+: .*raise maxRecordLength/);
  });
});

describe('encodeServerSentEvents', () => {
  it('writes each field, and keeps line breaks in data from starting another', async () => {
    const events = [{ event: 'a', id: '', retry: 5, data: 'x\r\n\nevent: b\rid: 1' }, ''];
    expect(String(await encoded(events))).toBe(
      'event: a\nid: \nretry: 5\ndata: x\ndata: \ndata: event: b\ndata: id: 1\n\ndata: \n\n',
    );
  });

  it.each([
    [{ data: { a: 1 } }, /the data of event 2 must be a string, such as JSON.stringify gives/],
    [undefined, /the data of event 2/],
    [{ data: '', event: 'a\ndata: b' }, /the event of event 2 must be a string with no line break/],
    [{ data: '', id: 'a\0' }, /the id of event 2/],
    [{ data: '', retry: 1.5 }, /the retry of event 2 must be a whole number/],
  ])('refuses %j, behind the events before it', async (event, message) => {
    const { items, error } = await readSlowly(encodeServerSentEvents()(['a', event]));
    expect([String(Buffer.concat(items)), error.message]).toEqual(['data: a\n\n', expect.stringMatching(message)]);
  });
});

describe('there and back', () => {
  it('gives the same events, however the bytes are cut', async () => {
    const text = (...more) => fc.string({ unit: fc.constantFrom('a', ' ', ':', 'é', '😀', '\uFEFF', 'data', ...more) });
    const fields = { data: text('\n'), event: text().filter(Boolean), id: text(), retry: fc.nat() };
    const events = fc.array(fc.record(fields, { requiredKeys: ['data'], noNullPrototype: true }));
    const property = fc.asyncProperty(events, fc.integer({ min: 1, max: 40 }), async (given, size) => {
      const chunks = Flowable.from(await encoded(given))
        .buffer(size)
        .map((bytes) => Uint8Array.from(bytes));
      expect(await decoded(chunks).toList().toPromise()).toStrictEqual(given);
    });
    await fc.assert(property, { seed: 1 });
  });

  it('keeps the rules', async () => {
    const operator = (events) => decoded(encodeServerSentEvents()(events));
    const createElement = (n) => ({ data: `${n}` });
    expectOk(await verifyOperator(operator, { ...quick, createElement, model: (all) => all, drainsBeforeError: true }));
  });
});
