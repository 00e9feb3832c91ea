import { type } from 'arktype';
import { BiFlowable, Flowable } from 'millrace';
import { decodeJsonArray, decodeJsonLines, decodeLines, FormatError } from 'millrace/formats';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { all } from '../support/files.js';
import { evenSchema, later } from '../support/schemas.js';
import { outcome, recordsOf } from './support.js';

const ORDERS = '{"id":"1"}\n\n{"id":"x"}\n{oops\n{"id":"4"}\n';

/** The records, and the rejections. */
async function sorted(decode, options, text) {
  let rejections;
  const rejects = async (bad) => (rejections = await all(bad));
  return [await all(Flowable.from(decode({ ...options, rejects })([text]))), rejections];
}

describe.each([
  ['zod', z.object({ id: z.coerce.number() })],
  ['zod, with promises', z.object({ id: z.coerce.number().refine(async () => true) })],
  ['valibot', v.object({ id: v.pipe(v.string(), v.digits(), v.transform(Number)) })],
  ['arktype', type({ id: 'string.integer.parse' })],
])('a schema of %s', (_, schema) => {
  test('gives its output, and fails with the line and the column', async () => {
    const seen = [];
    const error = await decodeJsonLines({ schema })([ORDERS])
      .forEach((order) => seen.push(order))
      .catch((error) => error);
    expect(seen).toEqual([{ id: 1 }]);
    expect(error).toBeInstanceOf(FormatError);
    expect(error).toMatchObject({
      line: 3,
      column: 'id',
      message: expect.stringMatching(/line 3: column "id": .*give rejects/),
    });
    expect(error.issues).toHaveLength(1);
  });

  test('shares rejects with the records that cannot be read', async () => {
    const [records, rejections] = await sorted(decodeJsonLines, { schema, positions: true }, ORDERS);
    expect(records).toEqual([
      [{ id: 1 }, { line: 1 }],
      [{ id: 4 }, { line: 5 }],
    ]);
    expect(JSON.parse(JSON.stringify(rejections))).toEqual([
      {
        item: { id: 'x' },
        error: {
          name: 'FormatError',
          line: 3,
          text: '{"id":"x"}',
          column: 'id',
          message: expect.stringContaining('"id"'),
        },
      },
      { item: '{oops', error: { name: 'FormatError', line: 4, message: expect.stringContaining('not JSON') } },
    ]);
  });
});

test('a path into a record is named whole, and many issues are counted', () => {
  const schema = z.object({ items: z.array(z.number()) });
  const { error } = outcome(decodeJsonArray({ schema }), '[\n{"items":["a",1,"b","c","d","e"]}]');
  expect(error).toMatchObject({
    line: 2,
    column: 'items',
    message: expect.stringMatching(/"items\.0".*"items\.2".*and 2 more\./),
  });
});

test('onBadRecord gets what the schema refuses too', () => {
  const lines = [];
  const onBadRecord = ({ line, text }) => lines.push(`${line}: ${text}`);
  expect(recordsOf(decodeJsonLines({ schema: evenSchema(), onBadRecord }), '1\n2\nx\n4')).toEqual(['#2', '#4']);
  expect(lines).toEqual(['1: 1', '3: x']);
});

test.each([
  ['lines', decodeLines, 'a\r\n\rb', [1, 2, 3]],
  ['JSON Lines', decodeJsonLines, '\n1\r\n\n2', [2, 4]],
  ['JSON Lines whose first is held back', decodeJsonLines, '[{}]\n\n[{}]\n3', [1, 3, 4]],
  ['a JSON array', decodeJsonArray, '[1, {\r\n"a":\r2}\n,\n\n[\n]]', [1, 1, 6]],
])('positions give the line on which each of %s starts', async (_, decode, text, lines) => {
  for (const chunks of [[text], [...text]]) {
    const pairs = decode({ positions: true })(chunks);
    expect(pairs).toBeInstanceOf(BiFlowable);
    expect(await all(pairs.biMap((_, { line }) => line))).toEqual(lines);
  }
});

test('a position stays with its record while the schema takes its time', async () => {
  const [records] = await sorted(decodeJsonLines, { schema: evenSchema(later), positions: true }, '0\n1\n2\n3\n4');
  expect(records.map(([record, { line }]) => `${record}@${line}`)).toEqual(['#0@1', '#2@3', '#4@5']);
});

test('bad options are refused at assembly', () => {
  expect(() => decodeJsonLines({ rejects: (bad) => bad, onBadRecord() {} })).toThrow(/Give only one/);
  expect(() => decodeJsonLines({ schema: {} })).toThrow(/schema must be a Standard Schema/);
  expect(() => decodeJsonArray({ bigIntegers: true })).toThrow(/bigIntegers must be one of "bigint"/);
});
