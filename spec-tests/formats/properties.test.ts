import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import * as formats from 'millrace/formats';
import { expect, test } from 'vitest';
import { awkwardText, bytesOf, chunkSizes, cut, outcome, recordsOf, SEEDED, textOf } from './support.js';

const { decodeCsv, decodeJsonArray, decodeJsonLines, decodeLines, encodeCsv, encodeJsonLines, encodeLines } = formats;

const delimiters = fc.constantFrom(',', ';', '\t', '|');
const tables = fc.integer({ min: 1, max: 4 }).chain((width) =>
  fc.array(fc.array(awkwardText, { minLength: width, maxLength: width }), {
    minLength: 1,
    maxLength: 50,
    size: 'max',
  }),
);
const jsonValues = fc
  .array(fc.jsonValue({ stringUnit: 'binary', maxDepth: 3 }).filter((value) => value !== null))
  .map((values) => JSON.parse(JSON.stringify(values)));

test.each([
  ['lines', decodeLines({ maxRecordLength: 12 }), [...'ab\n\ré😀\0']],
  ['CSV', decodeCsv(), [...'ab1,,;"\n\n\r é']],
  ['JSON Lines', decodeJsonLines(), ['1', '"é"', '[{}]', '{', '\n', '\n', '\r']],
  ['a JSON array', decodeJsonArray(), ['[', '[1,', '"😀",', '2', ']', '\n', '\r']],
])('%s: any cutting of the bytes gives the same records and the same error', (_, decoder, units) => {
  const encodings = fc.constantFrom(['', 'utf8'], ['\uFEFF', 'utf8'], ['\uFEFF', 'utf16le'], ['', 'latin1']);
  const summary = ({ records, error }) => [records, error?.message];
  fc.assert(
    fc.property(textOf(units, 40), encodings, chunkSizes, (text, [mark, encoding], sizes) => {
      const bytes = Buffer.from(mark + text, encoding);
      expect(summary(outcome(decoder, ...cut(bytes, sizes)))).toEqual(summary(outcome(decoder, bytes)));
    }),
    SEEDED,
  );
});

test('CSV agrees with csv-parse', () => {
  const styles = fc.tuple(delimiters, fc.constantFrom('\n', '\r\n', '\r'), fc.boolean(), fc.boolean());
  fc.assert(
    fc.property(tables, styles, chunkSizes, (table, [delimiter, newline, quoteAll, finalBreak], sizes) => {
      const quote = (cell) =>
        quoteAll || /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
      const filled = table.filter((row) => row.join('').trim() !== '');
      const text = filled.map((row) => row.map(quote).join(delimiter)).join(newline) + (finalBreak ? newline : '');
      const theirs = parse(text, { delimiter, record_delimiter: newline, skip_empty_lines: true });
      expect(recordsOf(decodeCsv({ delimiter, header: false }), ...cut(text, sizes))).toEqual(theirs);
    }),
    SEEDED,
  );
});

test('CSV that is written is read back, with nothing said of its layout', async () => {
  await fc.assert(
    fc.asyncProperty(tables, delimiters, async (table, delimiter) => {
      const rows = table.map((cells) => Object.fromEntries(cells.map((cell, at) => [`name ${'abcd'[at]}`, cell])));
      expect(recordsOf(decodeCsv(), await bytesOf(encodeCsv({ delimiter, escapeFormulas: false }), rows))).toEqual(
        rows,
      );
    }),
    SEEDED,
  );
});

test('lines that are written are read back', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.string({ unit: 'grapheme' })), async (lines) => {
      expect(recordsOf(decodeLines(), await bytesOf(encodeLines(), lines))).toEqual(lines);
    }),
    SEEDED,
  );
});

test('JSON Lines that are written are read back', async () => {
  await fc.assert(
    fc.asyncProperty(jsonValues, async (values) => {
      expect(
        recordsOf(decodeJsonLines({ arrays: true, bigIntegers: 'number' }), await bytesOf(encodeJsonLines(), values)),
      ).toEqual(values);
    }),
    SEEDED,
  );
});

test('a JSON array gives what JSON.parse does', () => {
  fc.assert(
    fc.property(jsonValues, fc.nat(2), chunkSizes, (values, indent, sizes) => {
      const all = [...values, '\uFEFFa', 'é\uFEFF', '\uD800', '\uDC00x', '\uD800\uD800'];
      expect(
        recordsOf(decodeJsonArray({ bigIntegers: 'number' }), ...cut(JSON.stringify(all, null, indent), sizes)),
      ).toEqual(all);
    }),
    SEEDED,
  );
});
