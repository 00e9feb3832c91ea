import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { Hooks } from 'millrace';
import { decodeCsv } from 'millrace/formats';
import { expect } from 'vitest';
import { outcome, textOf } from '../support.js';
import { read, write } from './support.js';

// Properties that the unit tests run briefly, and the integration tests at length.

const dialects = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '::'),
  quote: fc.constantFrom('"', "'"),
  backslash: fc.boolean(),
  newline: fc.constantFrom('\n', '\r\n', '\r'),
});

const tablesOf = (cell, most) =>
  fc
    .integer({ min: 1, max: 4 })
    .chain((width) =>
      fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 1, maxLength: most, size: 'max' }),
    );

const UNITS = [...'ab1é😀,;\t"\'\n', '::', 'a b'];
const mutations = fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('', '"', "'", ',', '\n', 'x')), {
  maxLength: 3,
});

function typed(table, { delimiter, quote, backslash }, quoteAll, changes) {
  const quoted = (cell) => quote + cell.replaceAll(quote, (backslash ? '\\' : quote) + quote) + quote;
  const needsQuotes = (cell) => quoteAll || [delimiter[0], quote, '\n'].some((sign) => cell.includes(sign));
  const text = [
    ...table.map((row) => row.map((cell) => (needsQuotes(cell) ? quoted(cell) : cell)).join(delimiter)).join('\n'),
  ];
  for (const [at, removed, added] of changes) text.splice(at % (text.length + 1), removed, added);
  return text.join('');
}

/** The records that csv-parse finds before its first fault, and whether it has one. */
function theirs(text, { delimiter, quote, backslash, newline }) {
  const records = [];
  const options = {
    delimiter,
    quote,
    escape: backslash ? '\\' : quote,
    record_delimiter: newline,
    relax_column_count: true,
  };
  try {
    parse(text, { ...options, on_record: (record) => void records.push(record) });
    return { records, code: undefined };
  } catch ({ code }) {
    return { records, code };
  }
}

const filled = (records) =>
  records
    .map((cells) => cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1))
    .filter((cells) => cells.join('').trim() !== '');

/** Where we differ on purpose: blanks beside a quote, a doubled quote among backslashes, a backslash before other text. */
function isComparable(text, { delimiter, quote, backslash }) {
  const blank = delimiter === '\t' ? ' ' : '[ \\t]';
  return !new RegExp(`${blank}${quote}|${quote}${blank}${backslash ? `|${quote}${quote}|\\\\[^${quote}]` : ''}`).test(
    text,
  );
}

export const agreesWithCsvParse = fc.property(
  tablesOf(textOf(UNITS, 4), 4),
  dialects,
  fc.boolean(),
  mutations,
  (table, dialect, quoteAll, changes) => {
    const { delimiter, quote, backslash, newline } = dialect;
    const text = typed(table, dialect, quoteAll, changes).replaceAll('\n', newline);
    const decoder = decodeCsv({
      delimiter,
      quote,
      escape: backslash ? '\\' : undefined,
      header: false,
      ragged: true,
      skipLines: 0,
    });
    const bytes = Buffer.from(text);
    const summary = ({ records, error }) => JSON.stringify([records, error?.message]);
    const ours = outcome(decoder, bytes);
    for (let at = 1; at < bytes.length; at++)
      expect(summary(outcome(decoder, bytes.subarray(0, at), bytes.subarray(at)))).toBe(summary(ours));
    if (!isComparable(text, dialect)) return;
    const { records, code } = theirs(text, dialect);
    // To us a quote in the middle of a bare cell is text, so we read on.
    if (code === 'INVALID_OPENING_QUOTE')
      expect(filled(ours.records).slice(0, filled(records).length)).toEqual(filled(records));
    else expect([filled(ours.records), ours.error !== undefined]).toEqual([filled(records), code !== undefined]);
  },
);

const oddLines = fc.array(textOf([...'a1 ,,""', '"a"', '\u00a0'], 7), { maxLength: 300, size: 'max' });
const shapes = fc.constantFrom(['a,b,c', '1,2,3'], ['a,b,', '1,2,'], ['a,b', '1,2,'], ['a,b,', '1,2'], ['a', '1']);

export const compilesToTheSame = fc.property(
  shapes,
  oddLines,
  fc.constantFrom({}, { columns: ['a'] }, { ragged: true }, { quotes: false }),
  ([header, row], lines, options) => {
    const text = `${header}\n${`${row}\n`.repeat(2001)}${lines.map((line) => `${line}\n${row}\n`).join('')}`;
    function reading(codeGeneration) {
      const bad = [];
      Hooks.setCodeGeneration(codeGeneration);
      try {
        return [read(text, { ...options, onBadRecord: ({ message }) => bad.push(message) }).slice(2000), bad];
      } finally {
        Hooks.reset();
      }
    }
    expect(reading(true)).toEqual(reading(false));
  },
);

const NAMES = [
  'id',
  'name',
  'Total',
  'x y',
  'Sales report',
  'a, b',
  'a;b',
  '2020',
  '2021',
  '7',
  '1.5',
  '2024-01-05',
  '# x',
  '#',
  "'q'",
  'Note:',
  'a:b',
  '=h',
  'NA',
  '[',
  'a#b',
  'a::b',
  'true',
];
const CELLS = [
  ...NAMES,
  '',
  '',
  ' ',
  ' x',
  '1',
  '2',
  '30',
  '1 2',
  '1.5 2.5',
  '1:2',
  'a\n2,b',
  'a\\',
  '"',
  ' "x"',
  "'x",
  "x'",
  '-',
  '\x1a',
  '// c',
];

export const readsWhatIsWritten = fc.asyncProperty(
  tablesOf(fc.constantFrom(...CELLS), 8),
  fc.shuffledSubarray(NAMES, { minLength: 4, maxLength: 4 }),
  fc.constantFrom(',', ';', '\t', '|'),
  fc.boolean(),
  async (table, names, delimiter, listed) => {
    // A header is marked by what its first row shows. Rows of nothing, or of its own names, may yet raise a doubt.
    fc.pre(table[0].join('').trim() !== '' && table.every((cells) => cells.every((cell, at) => cell !== names[at])));
    const rows = table.map((cells) => Object.fromEntries(cells.map((cell, at) => [names[at], cell])));
    const text = await write(rows, { delimiter, columns: listed ? names.slice(0, table[0].length) : undefined });
    expect(read(text, { unescapeFormulas: true }), text).toEqual(rows);
  },
);
