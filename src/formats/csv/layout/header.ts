import { isBlank, NEEDS_QUOTES, quoteOf, type CsvSettings } from '../dialect.js';
import { isCodeAmong, isMeasureAmong } from './codes.js';
import { isCommonName, isIdentifier, isLabel, isPhrase, isValue, isYear, type CellKind } from './kinds.js';
import { maskedCells, QUOTED, type SampleRow } from './sample.js';
import { shareOf } from './shape.js';

// Judges whether a row names the columns below it, or is one more row of them.

const JUDGED_ROWS = 20;

interface Cell {
  readonly text: string;
  readonly kind: CellKind;
}

/** One column's evidence for a header. `differs` and `same` compare kinds, and are strong. The rest are hints. */
type Vote = 'differs' | 'same' | 'stands out' | 'recurs' | 'blends in' | undefined;

const STYLES = [/\d/, /^\s*\p{Lu}/u, /\p{Ll}/u];

function vote(top: Cell, column: readonly Cell[]): Vote {
  const below = column.filter(({ kind }) => kind !== 'missing');
  const share = (test: (cell: Cell) => boolean): number => shareOf(below, test);
  if (top.kind === 'missing') {
    const mayBeName = /^\s*(?:none|unknown|missing)?\s*$/i.test(top.text);
    return !mayBeName && share(({ kind }) => isValue(kind)) > 0.5 ? 'blends in' : undefined;
  }
  // Years are common as names.
  if (isYear(top.text)) return share(({ text }) => isYear(text)) > 0.5 ? 'same' : 'stands out';
  if (isValue(top.kind)) {
    if (below.length === 0 || share(({ kind }) => kind === top.kind) >= 0.3) return 'same';
    return below.length > 1 ? 'differs' : 'stands out';
  }
  if (share(({ kind }) => isValue(kind)) > 0.5) return 'differs';
  const texts = below.map(({ text }) => text);
  if (isMeasureAmong(top.text, texts)) return 'same';
  if (texts.filter((text) => text === top.text).length > 1) return 'recurs';
  if (below.length > 0 && isCodeAmong(top.text, texts)) return 'blends in';
  if (below.length < 2) return undefined;
  const isApart = (style: RegExp): boolean => share(({ text }) => style.test(text) === style.test(top.text)) === 0;
  return STYLES.some(isApart) ? 'stands out' : undefined;
}

function votesOn(rows: readonly SampleRow[], at: number): (...wanted: Vote[]) => number {
  const top = rows[at];
  const below = rows.slice(at + 1, at + 1 + JUDGED_ROWS).filter(({ text }) => text !== top.text);
  const cellOf = ({ cells, kinds }: SampleRow, column: number): Cell => ({
    text: cells[column],
    kind: kinds[column] ?? 'missing',
  });
  const cellsBelow = (column: number): Cell[] => below.map((row) => cellOf(row, column));
  const votes = top.kinds.map((_, column) => vote(cellOf(top, column), cellsBelow(column)));
  return (...wanted) => votes.filter((each) => wanted.includes(each)).length;
}

const filledOf = ({ cells, kinds }: SampleRow): string[] =>
  cells.slice(0, kinds.length).filter((cell) => !isBlank(cell));
const numbersOf = (row: SampleRow): number[] => row.cells.filter((_, at) => row.kinds[at] === 'number').map(Number);

const rises = (numbers: number[]): boolean =>
  numbers.length > 1 && numbers.every((number, at) => at === 0 || number > numbers[at - 1]);

export const hasValue = ({ kinds }: SampleRow): boolean => kinds.some(isValue);
export const startsWithValue = ({ kinds }: SampleRow): boolean => isValue(kinds[0]);
export const isSpaced = ({ cells }: SampleRow): boolean => cells.slice(1).some((cell) => /^ \S/.test(cell));
export const hasCommonNames = (row: SampleRow): boolean => shareOf(filledOf(row), isCommonName) >= 0.5;

/** Whether a row is spelled as a header is, whatever stands below it. */
export const hasPlainNames = (row: SampleRow): boolean =>
  !hasValue(row) && (filledOf(row).every(isIdentifier) || hasCommonNames(row));

/** Whether a row has words only, and not the marks that stand for missing values. */
export const isWords = (row: SampleRow): boolean =>
  !hasValue(row) && row.kinds.filter((kind) => kind === 'word').length * 2 > filledOf(row).length;

/** Whether a row reads as a sentence, or as a label with its value, beside the row below it. */
export function isProse(row: SampleRow, next: SampleRow): boolean {
  const [first] = row.cells;
  if (isSpaced(row) && (!isSpaced(next) || (isPhrase(first) && row.filled <= 3))) return true;
  if (first.trimEnd().endsWith(':') || (!startsWithValue(row) && hasValue(row) && row.filled <= 3)) return true;
  return row.filled <= 3 && row.cells.some(isPhrase) && !hasCommonNames(row) && hasCommonNames(next);
}

export function looksLikeData(rows: readonly SampleRow[], at: number): boolean {
  const count = votesOn(rows, at);
  const numbers = numbersOf(rows[at]);
  // 0, 1, 2… are common as names, but 0 and 1 may as well start a series.
  const isSeries =
    numbers.length === 2 && rows.length > at + 3 && rises(rows.slice(at).map(({ cells }) => Number(cells[0])));
  if (numbers.length > 1 && !isSeries && numbers.every((number, place) => number === place)) return false;
  if (count('differs') > 0) return startsWithValue(rows[at]) && count('same') >= 3 * count('differs');
  // With nothing below it, one year after a word like `Ada` is no name.
  if (rows.length === 1 && numbers.length === 1) return !isLabel(rows[at].cells[0]) || count('same') > 0;
  if (count('blends in') > count('stands out') && !filledOf(rows[at]).some(isCommonName)) return true;
  return count('same') > 0 || (rows.length > at + 5 && count('recurs') * 2 > rows[at].kinds.length);
}

export function looksLikeHeader(rows: readonly SampleRow[], at: number): boolean {
  if (at >= rows.length - 1) return false;
  const count = votesOn(rows, at);
  if (count('same', 'recurs') >= Math.max(1, count('differs'))) return false;
  return count('differs') > 0 || hasCommonNames(rows[at]) || count('stands out') * 2 >= filledOf(rows[at]).length;
}

/** Whether a first row that looks like data is more likely a scale of names, as in `wavelength,400,410,420`. */
export function isScale([first, ...below]: readonly SampleRow[]): boolean {
  if (isCommonName(first.cells[0]) && !below.some(({ cells }) => isCommonName(cells[0]))) return true;
  const scale = numbersOf(first);
  const isEven = scale.every((number, at) => number === scale[0] + at * (scale[1] - scale[0]));
  if (scale.length < 3 || (startsWithValue(first) && !(isEven && scale.length > 3))) return false;
  const isNamed = isEven && isLabel(first.cells[0]) && !below.some(({ cells }) => isLabel(cells[0]));
  return rises(scale) && (isNamed || shareOf(below, (row) => rises(numbersOf(row))) < 0.2);
}

/** Quotes on every name, above a row that has them only where it must, are how a writer marks its header. */
export function isMarked([first, second]: readonly SampleRow[], settings: CsvSettings): boolean {
  if (second === undefined || first.cells.length !== second.cells.length) return false;
  const quote = quoteOf(settings);
  const isAllQuoted = ({ text }: SampleRow): boolean => maskedCells(text, settings).every((cell) => cell === QUOTED);
  const hasNeedlessQuotes = (row: SampleRow): boolean =>
    filledOf(row).some((cell) => !NEEDS_QUOTES.test(cell) && row.text.includes(quote + cell + quote));
  return isAllQuoted(first) && (hasNeedlessQuotes(first) || !hasValue(first)) && !hasNeedlessQuotes(second);
}

/** Whether each row starts with a name that the header has no cell for, as R writes tables. It quotes all but numbers. */
export function hasRowNames([header, ...body]: readonly SampleRow[], settings: CsvSettings): boolean {
  const isLonger = ({ cells, flaw }: SampleRow): boolean =>
    flaw === undefined && cells.length === header.cells.length + 1;
  if (body.length === 0 || !body.every(isLonger) || body.every(({ used, cells }) => used < cells.length)) return false;
  if (new Set(body.map(({ cells }) => cells[0])).size < body.length) return false;
  const [names, ...rows] = [header, ...body].map(({ text }) => maskedCells(text, settings));
  const isQuoted = (cell: string): boolean => cell === QUOTED;
  return names.every(isQuoted) && rows.every(([first]) => isQuoted(first)) && !rows.flat().every(isQuoted);
}
