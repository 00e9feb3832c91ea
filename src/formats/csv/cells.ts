import Papa from 'papaparse';
import * as check from '../../protocol/checks.js';

/** The delimiters that are detected. */
export const DELIMITERS = [',', ';', '\t', '|'];

export const DELIMITER = check.rule(
  'the delimiter',
  'a string without quotes or line breaks',
  (value) => typeof value === 'string' && /^[^"\r\n\uFEFF]+$/.test(value) && !Papa.BAD_DELIMITERS.includes(value),
);

export const NAMES = check.rule(
  'the names',
  'an array of different strings',
  (names) =>
    Array.isArray(names) &&
    names.length > 0 &&
    names.every((name) => typeof name === 'string') &&
    new Set(names).size === names.length,
);

/** A record's cells; or `'open'` if it ends inside quotes, or `'stray'` if text follows a closing quote. */
export type Cells = string[] | 'open' | 'stray';

/** Returns a function that cuts the text of one record into cells. `spaced` drops a space after each delimiter. */
export function cellSplitter(
  delimiter: string,
  { quotes, spaced }: { quotes: boolean; spaced: boolean },
): (record: string) => Cells {
  const parser = new Papa.Parser({ delimiter, newline: '\n' });
  const unspace = spaced ? spaceDropper(delimiter, quotes) : undefined;
  let width = 0;
  return (record) => {
    if (unspace !== undefined) record = unspace(record);
    if (!quotes || !record.includes('"')) {
      const cells = cut(record, delimiter, width);
      width = cells.length;
      return cells;
    }
    // With a line break, Papa Parse allows spaces after the last closing quote, as it does after the others.
    const { data, errors } = parser.parse(`${record}\n`, 0, false) as Papa.ParseResult<string[]>;
    if (errors.length === 0) return data[0];
    return errors[0].code === 'MissingQuotes' ? 'open' : 'stray';
  };
}

/** Drops a space after `delimiter`, which is one of `DELIMITERS`, unless that is inside quotes. */
function spaceDropper(delimiter: string, quotes: boolean): (record: string) => string {
  if (!quotes) return (record) => record.replaceAll(`${delimiter} `, delimiter);
  const cellStart = new RegExp(`(?:([${delimiter}]) ?|^(?="))((?:"[^"]*(?:"|$))*)`, 'g');
  return (record) => record.replace(cellStart, '$1$2');
}

/** As `record.split(delimiter)`, which V8 is slower at. */
function cut(record: string, delimiter: string, likelyWidth: number): string[] {
  const cells = new Array<string>(likelyWidth);
  let width = 0;
  let from = 0;
  for (let to; (to = record.indexOf(delimiter, from)) >= 0; from = to + delimiter.length) {
    cells[width++] = record.slice(from, to);
  }
  cells[width++] = record.slice(from);
  if (width < likelyWidth) cells.length = width;
  return cells;
}

export const isBlank = (cell: string): boolean => cell.trim() === '';

/** Trims a header's names, calls an empty one `column_3` after its place, and the second `a` `a_2`. */
export function columnNames(header: readonly string[]): string[] {
  const trimmed = header.map((name) => name.trim());
  const given = new Set(trimmed);
  const used = new Set<string>();
  const counts = new Map<string, number>();
  return trimmed.map((own, at) => {
    const base = own || `column_${at + 1}`;
    let name = base;
    let count = counts.get(base) ?? 1;
    while (used.has(name) || (name !== own && given.has(name))) name = `${base}_${++count}`;
    counts.set(base, count);
    used.add(name);
    return name;
  });
}
