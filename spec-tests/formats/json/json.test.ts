import { Flowable } from 'millrace';
import { decodeJsonArray, decodeJsonLines, encodeJsonLines, FormatError } from 'millrace/formats';
import { describe, expect, test } from 'vitest';
import { bytesOf, outcome, recordsOf } from '../support.js';

describe('JSON Lines', () => {
  test('passes over blank lines', () => {
    expect(recordsOf(decodeJsonLines(), '\n{"a":1}\r\n  \n0\nfalse\n""')).toEqual([{ a: 1 }, 0, false, '']);
  });

  test('reads files that were joined with their byte-order marks', () => {
    expect(recordsOf(decodeJsonLines(), Buffer.from('\uFEFF1\n\uFEFF2\n'))).toEqual([1, 2]);
  });

  test('says that a record must not be indented over several lines', () => {
    expect(outcome(decodeJsonLines(), '{\n  "a": 1\n}').error.message).toMatch(/must be on one line/);
  });

  test('fails at a bad line, or hands it to onBadRecord', () => {
    const text = '1\n\n{oops\nnull\n2';
    expect(outcome(decodeJsonLines(), text)).toMatchObject({ records: [1], error: { line: 3, text: '{oops' } });
    const lines = [];
    expect(recordsOf(decodeJsonLines({ onBadRecord: ({ line }) => lines.push(line) }), text)).toEqual([1, 2]);
    expect(lines).toEqual([3, 4]);
  });

  test.each(['[\n {"a":1}\n]\n', '[{"a":1},{"a":2}]\n', '[1,2]'])('says that %j is one array', (text) => {
    const { records, error } = outcome(decodeJsonLines({ onBadRecord() {} }), text);
    expect(records).toEqual([]);
    expect(error.message).toMatch(/one JSON array.*readJsonArray/);
  });

  test('reads lines that are arrays', () => {
    expect(recordsOf(decodeJsonLines(), '[{"a":1}]\n[2]')).toEqual([[{ a: 1 }], [2]]);
    expect(recordsOf(decodeJsonLines({ arrays: true }), '[{"a":1}]')).toEqual([[{ a: 1 }]]);
  });

  test.each([undefined, NaN, new Map([[1, 2]])])('refuses to write %s', async (value) => {
    await expect(bytesOf(encodeJsonLines(), [1, value])).rejects.toThrow(/record 2 cannot be written/);
  });
});

describe('decodeJsonArray', () => {
  test.each([
    ['[1,\r\n2,\r\n{"a" 1}]', [1, 2], 3, /not JSON/],
    ['[1,\n2,', [1, 2], 2, /ends before the array is closed/],
    ['[1]\n[2]', [1], 2, /more follows.*readJsonLines/],
    ['[1]\n2', [1], 2, /more follows/],
    ['[1] "a', [1], 1, /more follows/],
    ['\n{"a":[1]}', [], 2, /no JSON array/],
    ['[1,\nnull]', [1], 2, /null/],
    ['', [], 1, /empty/],
  ])('fails on %j after the elements before the fault', (text, records, line, message) => {
    const expected = { records, error: { line, message: expect.stringMatching(message) } };
    expect(outcome(decodeJsonArray(), text)).toMatchObject(expected);
  });

  test('keeps __proto__ as a property', () => {
    const [element] = recordsOf(decodeJsonArray(), '[{"__proto__":{"a":1}}]');
    expect([Object.keys(element), element.a]).toEqual([['__proto__'], undefined]);
  });

  test('limits an element, and not the array', () => {
    const limited = decodeJsonArray({ maxRecordLength: 20 });
    expect(recordsOf(limited, JSON.stringify(Array(1000).fill({ a: 1 })))).toHaveLength(1000);
    Flowable.just('["').concatWith(Flowable.just('x').repeat()).compose(limited).test().assertError(FormatError);
  });
});

test.each([
  ['Promise', Promise.resolve(1)],
  ['Error', new Error('lost')],
  ['Map', { counts: [new Map([['a', 1]])] }],
  ['Date', new Date(NaN)],
])('encodeJsonLines refuses this %s, which JSON would leave empty', async (kind, value) => {
  await expect(bytesOf(encodeJsonLines(), [{ empty: {}, text: '{}' }, value])).rejects.toThrow(
    new RegExp(`record 2 .* this ${kind}`),
  );
});
