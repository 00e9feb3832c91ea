import { usedOf, type CsvSettings } from '../dialect.js';
import { hasQuotedCell, maskedCells, type SampleRow } from './sample.js';
import { shareOf, usual, widthOf } from './shape.js';

/** How a table is to be read. It is plain JSON, and checkpoints hold it: do not rename its fields. */
export interface Layout {
  readonly settings: CsvSettings;
  /** The line on which it starts. */
  readonly line: number;
  /** How many cells its first row has. */
  readonly width: number;
  /** A second valid width, where either the rows or the header end in extra delimiters. */
  readonly otherWidth: number;
  /** How many columns at the right are empty in all the first lines. */
  readonly spare: number;
  /** Whether cells have been seen in quotes. */
  readonly quoted: boolean;
  /** Whether its first row starts as a comment does. */
  readonly remark: boolean;
}

/** How many lines show which columns are spare. */
export const SPARE_LINES = 40;

/** Whether a row has the table's width, apart from trailing delimiters that most rows have. */
export const hasWidth = (cells: readonly string[], { width, otherWidth }: Layout): boolean =>
  cells.length === width || (cells.length === otherWidth && usedOf(cells) <= width);

/** Whether a row is typed as `a, b, c`. */
const isTypedWithSpaces = ({ text }: SampleRow, settings: CsvSettings): boolean => {
  const cells = maskedCells(text, settings);
  return cells.length > 1 && cells.every((cell, at) => cell === (at === 0 ? '' : ' ') + cell.trim());
};

/** `settings` are those that were `given`, and those that have been found. */
export function layoutOf(table: readonly SampleRow[], line: number, settings: CsvSettings, given: CsvSettings): Layout {
  const first = table.at(0);
  const names = typeof given.header === 'object' ? given.header : undefined;
  const width = (names ?? first?.cells ?? []).length;
  const body = names === undefined ? table.slice(1) : table;
  const otherWidth = usual(body, widthOf, (row) => (widthOf(row) === width ? 0 : 1));
  // One row with an extra empty cell may hide an unquoted delimiter, so most rows must have that width.
  const isRegular = shareOf(body, (row) => widthOf(row) === otherWidth && row.used <= width) >= 0.5;
  const used = Math.max(0, ...table.filter((row) => row.line < first!.line + SPARE_LINES).map((row) => row.used));
  const mayBeSpaced = given.delimiter === undefined && given.spaced === undefined && table.length > 1;
  const spaced = mayBeSpaced && table.slice(0, 2).every((row) => isTypedWithSpaces(row, settings));
  return {
    settings: spaced ? { ...settings, spaced } : settings,
    line,
    width,
    otherWidth: isRegular && otherWidth >= (names?.length ?? first!.used) ? otherWidth : width,
    spare: names === undefined && body.length > 0 ? Math.max(0, width - used) : 0,
    quoted: table.some(({ text, flaw }) => flaw === undefined && !text.includes('\n') && hasQuotedCell(text, settings)),
    remark: first?.leadingComment ?? false,
  };
}
