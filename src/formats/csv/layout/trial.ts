import type { CsvSettings } from '../dialect.js';
import type { Candidate } from './candidates.js';
import { isMarked, looksLikeHeader } from './header.js';
import { maskedCells, parseSample, type CsvSample, type SampleRow } from './sample.js';
import { shareOf, TableShape } from './shape.js';
import { findStart, type TableStart } from './titles.js';

/** A sample, as one candidate reads it. */
export interface DialectTrial {
  readonly candidate: Candidate;
  /** The candidate's settings, and those that were given. */
  readonly settings: CsvSettings;
  readonly rows: readonly SampleRow[];
  readonly shape: TableShape;
  readonly start: TableStart;
  /** The rows from the start on. */
  readonly table: readonly SampleRow[];
  /** Whether the writer has marked the first row as the header. */
  readonly marked: boolean;
}

export function tryDialect(sample: CsvSample, candidate: Candidate, given: CsvSettings): DialectTrial {
  const settings = { ...given, ...candidate.settings };
  const rows = parseSample(sample, settings);
  const own = rows.filter(({ leadingComment }) => !leadingComment);
  const shape = new TableShape(own.length > 0 ? own : rows);
  const marked = isMarked(rows, settings);
  const isSettled = marked || rows.length === 0 || given.skipLines !== undefined;
  const start = isSettled ? { at: 0, sure: true } : findStart(rows, shape);
  return { candidate, settings, rows, shape, start, table: rows.slice(start.at), marked };
}

/** Another delimiter, where neither a sentence nor a number would have it. */
const OTHER_DELIMITER = /[\t|]|;(?! )|(?<!\d),(?! )|,(?![ \d])/;
const OTHER_QUOTES = /^ *(["']).*\1 *$/;

/** Whether a row has cells that another delimiter would cut. */
export const hasOtherDelimiter = ({ text }: SampleRow, settings: CsvSettings): boolean =>
  maskedCells(text, settings).some((cell) => OTHER_DELIMITER.test(cell));

/** Whether a row has cells in another kind of quotes. */
export const hasOtherQuotes = ({ text }: SampleRow, settings: CsvSettings): boolean =>
  maskedCells(text, settings).some((cell) => OTHER_QUOTES.test(cell));

/** How well the rows line up: a point for each that fits the table, and one off for each that is not cut at all. */
export function fitOf({ rows, table, shape, start }: DialectTrial): number {
  const pointsOf = (row: SampleRow): number => (row.cells.length === 1 ? -1 : shape.fits(row) && !row.flaw ? 1 : 0.25);
  // Above a header, a title counts nearly as much as a row does.
  const title = table[0].afterGap || looksLikeHeader(table, 0) ? 0.8 : 0;
  const above = rows.slice(0, start.at).reduce((sum, { leadingComment }) => sum + (leadingComment ? 1 : title), 0);
  return table.reduce((sum, row) => sum + pointsOf(row), above);
}

/** The fit, less a penalty for other dialects' delimiters and quotes in the cells, which only breaks near ties. */
export function scoreOf(trial: DialectTrial): number {
  const { table, settings, candidate } = trial;
  const uncut = shareOf(table, (row) => hasOtherDelimiter(row, settings));
  const isHeaderWrapped = maskedCells(table[0].text, settings).every((cell) => OTHER_QUOTES.test(cell));
  const wrapped = isHeaderWrapped ? 1 : shareOf(table, (row) => hasOtherQuotes(row, settings));
  // A row counts once for each of its lines, so that another quote gains nothing by cutting it apart.
  const spanned = table.reduce((sum, { text, flaw }) => sum + (flaw ? 0 : text.split('\n').length - 1), 0);
  return fitOf(trial) + (candidate.settings.quote === undefined ? spanned : 0) - (uncut + wrapped) / 2 - candidate.cost;
}
