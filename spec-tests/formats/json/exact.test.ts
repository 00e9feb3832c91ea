import fc from 'fast-check';
import { decodeCsv, decodeJsonArray, decodeJsonLines, encodeJsonLines, FormatError } from 'millrace/formats';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { bytesOf, chunkSizes, cut, outcome, recordsOf, SEEDED, textOf } from '../support.js';

const written = async (...records) => String(await bytesOf(encodeJsonLines(), records));
afterEach(() => vi.restoreAllMocks());

describe.each([
  ['decodeJsonLines', decodeJsonLines, (...texts) => texts.join('\n')],
  ['decodeJsonArray', decodeJsonArray, (...texts) => `[${texts.join(',\n')}]`],
])('%s', (name, decode, framed) => {
  const IDS = framed('{"id":9007199254740991}', '{"id":9007199254740993}', '{"id":-9007199254740995}');

  test('warns once of big integers, with advice that keeps them', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const ids = (bigIntegers) => recordsOf(decode({ bigIntegers }), IDS).map(({ id }) => id);
    expect(ids('bigint')).toEqual([9007199254740991, 9007199254740993n, -9007199254740995n]);
    expect(ids('string')).toEqual([9007199254740991, '9007199254740993', '-9007199254740995']);
    expect(ids('number')).toEqual([9007199254740991, 9007199254740992, -9007199254740996]);
    expect(warn).not.toHaveBeenCalled();
    expect(ids(undefined)).toEqual(ids('number'));
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(`^${name}: line 2: .*9007199254740993.*bigIntegers: 'bigint'`)],
    ]);
  });

  test('leaves alone long digits that are no integer', () => {
    const warn = vi.spyOn(console, 'warn');
    const long = '12345678901234567890';
    const json = `{"${long}":["${long}","a\\": ${long},","\\\\",0.${long},${long}.5,${long}e2,1E-${long}]}`;
    for (const bigIntegers of [undefined, 'bigint'])
      expect(recordsOf(decode({ bigIntegers }), framed(json))).toEqual([JSON.parse(json)]);
    expect(warn).not.toHaveBeenCalled();
  });

  test('reads back the bigints that were written, wherever they stand', async () => {
    const big = fc.bigInt({ min: 2n ** 53n, max: 2n ** 80n }).chain((n) => fc.constantFrom(n, -n, `${n}`, `\\",${n}`));
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        big,
        fc.integer(),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom('a', '__proto__', '"'), tie('value'), { noNullPrototype: true }),
      ),
    }));
    const property = fc.asyncProperty(value, async (record) => {
      const json = (await written(record)).trim();
      expect(recordsOf(decode({ bigIntegers: 'bigint' }), framed('1', json))).toEqual([1, record]);
    });
    await fc.assert(property, SEEDED);
  });

  test('limits nesting, and counts no bracket in a string', () => {
    const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
    expect(recordsOf(decode(), framed('1', nested(10_000), JSON.stringify('['.repeat(20_000))))).toHaveLength(3);
    const error = { line: 2, message: expect.stringContaining('nested more than 10,000 deep') };
    expect(outcome(decode(), framed('1', nested(10_001)))).toMatchObject({ records: [1], error });
  });
});

test('a JSON array is read just when JSON.parse reads it', () => {
  const units = [...'[]{},,:"\\ \n1-', '"a"', '"a":', 'true', '[1]', '{}', '1,', '"\\""'];
  const property = fc.property(textOf(units, 7), chunkSizes, (inner, sizes) => {
    const text = `[${inner}]`;
    const { records, error } = outcome(decodeJsonArray(), ...cut(text, sizes));
    let parsed;
    try {
      parsed = JSON.parse(text);
    } catch {
      return void expect(error).toBeInstanceOf(FormatError);
    }
    expect([records, error]).toEqual([parsed, undefined]);
  });
  fc.assert(property, { ...SEEDED, numRuns: 1500 });
});

test.each([
  ['a comma', '[{"a":1},\n{"a":2\n"b":3},\n{"a":4}]', 3],
  ['a quote', '[{"a":1},\n{"a":"x,\n"b":3},\n{"a":4}]', 2],
  ['a brace', '[{"a":1},\n{"a":2,\n{"a":4}\n]', 3],
  ['a brace, in a file that is cut short', '[{"a":1},\n{"a":2,\n{"a":4},\n{"a":5}', 3],
])('a JSON array that lacks %s fails on the line where that shows', (_, text, line) => {
  expect(outcome(decodeJsonArray(), text)).toMatchObject({ records: [{ a: 1 }], error: { line } });
});

describe('encodeJsonLines', () => {
  test('writes what JSON.stringify does', async () => {
    const key = fc.oneof(fc.constantFrom('a', 'b', '__proto__', 'toJSON', '7'), textOf([...'"\\\né\uD800']));
    const others = fc.constantFrom(undefined, NaN, -0, 1e21, Math.abs, Symbol.iterator, new Date(0), 'x'.repeat(99));
    const row = fc.dictionary(key, fc.oneof(key, others, fc.jsonValue({ maxDepth: 2 })), { maxKeys: 4 });
    const property = fc.asyncProperty(
      fc.array(row.filter(({ toJSON }) => typeof toJSON !== 'function')),
      async (rows) => {
        expect(await written(...rows)).toBe(rows.map((each) => `${JSON.stringify(each)}\n`).join(''));
      },
    );
    await fc.assert(property, SEEDED);
    expect(await written({ toJSON: () => 1, a: 2 })).toBe('1\n');
  });

  test('writes the same whichever way each of many rows takes', async () => {
    const cells = [
      'plain',
      '',
      'a"b',
      'é😀',
      '\x7f\0',
      'x'.repeat(200),
      7,
      0.5,
      null,
      true,
      undefined,
      [1],
      new Date(0),
    ];
    const key = (n) => (n % 200 < 150 ? 'a long key, "é😀"' : `k${n}`);
    const plain = Object.fromEntries(Array.from('abcdefgh', (name) => [name, name]));
    const rows = Array.from({ length: 3000 }, (_, n) => ({
      [key(n)]: cells[n % cells.length],
      ...plain,
      last: cells[n % 11],
    }));
    expect(await written(...rows)).toBe(rows.map((each) => `${JSON.stringify(each)}\n`).join(''));
  });

  test('keeps the order of a CSV file’s columns', async () => {
    const rows = recordsOf(decodeCsv(), `country,2021,2020\n${'Peru,1,2\n'.repeat(99)}`);
    expect(await written(...rows)).toBe('{"country":"Peru","2021":"1","2020":"2"}\n'.repeat(99));
  });

  test('writes a bigint as its digits', async () => {
    expect(await written(1n, { a: -2n, b: [{ c: 2n ** 64n }, {}] })).toBe(
      '1\n{"a":-2,"b":[{"c":18446744073709551616},{}]}\n',
    );
  });

  test('still refuses a cycle, and a Map beside a bigint', async () => {
    const cycle = { a: 1n };
    cycle.self = cycle;
    await expect(written(cycle)).rejects.toThrow(/record 1 cannot be written: .*circular/);
    await expect(written([1n, new Map()])).rejects.toThrow(/this Map/);
  });
});
