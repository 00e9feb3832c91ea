import { describe } from '../../protocol/errors.js';
import { DELIMITERS, isBlank } from './cells.js';

// Judges, from the first lines of a CSV file, what its delimiter is and where its table starts.

/** What the caller has settled. */
export interface Known {
  readonly delimiter: string | undefined;
  /** Whether title lines may stand above the table. */
  readonly titles: boolean;
  /** Whether the first row is only presumed to be a header. */
  readonly presumedHeader: boolean;
}

export interface Layout {
  readonly delimiter: string;
  /** Whether rows are typed with a space after the delimiter. */
  readonly spaced: boolean;
  /** How many lines stand above the table. */
  readonly skip: number;
  /** How many columns at the right are empty in all the lines, as a delimiter at the end of each leaves one. */
  readonly spare: number;
  /** Why the layout cannot be relied on, and the option that settles it. */
  readonly doubt?: string | undefined;
}

interface Row {
  readonly cells: string[];
  readonly filled: number;
  /** How many lines stand above it. */
  readonly at: number;
  readonly afterGap: boolean;
}

const QUOTED = /(?<=^|[,;\t|\n] ?)(?:"[^"]*(?:"|$))+/g;
const NUMBER = /^\s*[-+]?(\d[\d.,]*|\.\d+)(e[-+]?\d+)?\s*$/i;
const DATE = /^\s*\d{1,4}([-/.])\d\d?\1\d{1,4}\b/;
const YEAR = /^\s*(18|19|20|21)\d\d\s*$/;

const kindOf = (cell: string): string => (DATE.test(cell) ? 'date' : NUMBER.test(cell) ? 'number' : 'text');
const isComment = ({ cells }: Row): boolean => cells[0].startsWith('# ');
const isValue = (cell: string): boolean => kindOf(cell) !== 'text';

/** The rows that are not blank. Inside quotes, delimiters and line breaks are masked. */
function rowsOf(lines: readonly string[], delimiter: string): Row[] {
  const mask = (quoted: string): string => quoted.replace(/[",;\t|]/g, '').replaceAll('\n', '\r');
  const rows: Row[] = [];
  let at = 0;
  let afterGap = false;
  for (const record of lines.join('\n').replace(QUOTED, mask).split('\n')) {
    const cells = record.split(delimiter);
    const filled = cells.filter((cell) => !isBlank(cell)).length;
    if (filled > 0) rows.push({ cells, filled, at, afterGap });
    afterGap = filled === 0;
    at += record.split('\r').length;
  }
  return rows;
}

/** Whether two lines show all there is to know, so that a slow stream need not wait for more. */
export function isPlain(lines: readonly string[], { delimiter }: Known): boolean {
  const tables = (delimiter === undefined ? DELIMITERS : [delimiter]).map((each) => rowsOf(lines, each));
  const [rows, ...rivals] = tables.filter(([first]) => first?.cells.length > 1);
  if (rows?.length !== 2 || rivals.length > 0) return false;
  return !isComment(rows[0]) && rows[0].filled === rows[0].cells.length && rows[1].cells.length === rows[0].filled;
}

export function detectLayout(lines: readonly string[], known: Known): Layout {
  const readings = (known.delimiter === undefined ? DELIMITERS : [known.delimiter]).map((delimiter) =>
    readAs(rowsOf(lines, delimiter), delimiter, known),
  );
  const [best, second] = readings.filter(({ width }) => width > 1).sort((a, b) => b.score - a.score);
  if (best === undefined) return readings[0];
  if (best.score !== second?.score) return best;
  // Commas and semicolons are common inside cells; tabs are not.
  const tabs = [best, second].find(({ delimiter }) => delimiter === '\t');
  const choices = `${describe(best.delimiter)} or ${describe(second.delimiter)}`;
  return tabs ?? { ...best, doubt: `the delimiter could be ${choices}. Set delimiter.` };
}

function readAs(rows: Row[], delimiter: string, known: Known): Layout & { width: number; score: number } {
  const titles = known.titles ? countTitles(rows) : 0;
  const table = rows.slice(titles === 'unclear' ? 0 : titles);
  if (table.length === 0) return { delimiter, spaced: false, skip: 0, spare: 0, width: 0, score: 0 };
  const [{ cells, at, afterGap }] = table;
  const fitting = table.filter((row) => row.cells.length === cells.length).length;
  // Rows that fit count for a delimiter; those that do not, and titles with no gap below them, count against it.
  const above = rows.length - table.length;
  const score = 2 * fitting - table.length - (above === 0 ? 0 : afterGap ? 0.5 : above + 0.5);
  let doubt: string | undefined;
  if (titles === 'unclear') {
    doubt = 'this could be a title, or the header. Set skipLines to the number of lines above the header, even if 0.';
  } else if (known.presumedHeader && looksLikeData(table)) {
    doubt = 'this looks like data, not a header. Set header to false or to the column names; or to true if it is one.';
  }
  const used = Math.max(...table.map((row) => row.cells.findLastIndex((cell) => !isBlank(cell)) + 1));
  const spaced = known.delimiter === undefined && table.length > 1 && table.slice(0, 2).every(isSpaced);
  return {
    delimiter,
    spaced,
    skip: above === 0 ? 0 : at,
    spare: table.length > 1 ? Math.max(0, cells.length - used) : 0,
    doubt,
    width: cells.length,
    score,
  };
}

/** Whether a row is typed as `a, b, c`. */
const isSpaced = ({ cells }: Row): boolean =>
  cells.length > 1 && cells.every((cell, at) => cell === (at === 0 ? '' : ' ') + cell.trim());

function usualWidth(rows: readonly Row[]): number {
  const share = (width: number): number => rows.filter(({ cells }) => cells.length === width).length;
  return rows.map(({ cells }) => cells.length).reduce((best, width) => (share(width) >= share(best) ? width : best), 0);
}

/** How many rows are titles. A narrow row that is not clearly one is left as the header, which no row will fit. */
function countTitles(rows: readonly Row[]): number | 'unclear' {
  const width = usualWidth(rows);
  const isSparse = ({ cells, filled }: Row): boolean =>
    cells.length < width || (!isBlank(cells[0]) && filled * 2 <= width);
  const count = rows.findIndex((row) => !isSparse(row));
  if (count <= 0) return mayBeWideTitle(rows) ? 'unclear' : 0;
  const titles = rows.slice(0, count);
  const [{ cells, filled, afterGap }, ...data] = rows.slice(count);
  if (cells.length !== width || filled < 2 || isValue(cells[0]) || data.length === 0) return 0;
  const padded = rows[0].cells.length === width;
  const lone = titles.every((title) => title.filled === 1);
  const named = !cells.some(isValue);
  // Several cells that start with a value are a row of another table.
  const hasData = titles.some((title) => title.filled > 1 && isValue(title.cells[0]));
  if (afterGap && !hasData && (named || lone)) return count;
  if (lone && titles.every(isComment)) return count;
  const aboveValues = data[0].cells.some(isValue);
  const wordy = /\S\s+\S/.test(rows[0].cells[0]) && !cells.some((cell) => cell.startsWith(' ')) && width > 2;
  if (lone && named && (aboveValues || wordy)) return count;
  return padded && (named || lone) ? 'unclear' : 0;
}

/** Whether a first row as wide as the table is set apart from a row of words that stands above values. */
function mayBeWideTitle([first, ...others]: readonly Row[]): boolean {
  const [header, data] = others.filter((row) => !isComment(row));
  if (data === undefined || !(isComment(first) || (header.afterGap && !data.afterGap))) return false;
  return header.filled === header.cells.length && !header.cells.some(isValue) && data.cells.some(isValue);
}

/** Whether the first row has values just where the second does. 0, 1, 2… are common as names, as are years above other numbers. */
function looksLikeData([first, second]: readonly Row[]): boolean {
  const values = first.cells.filter(isValue);
  const aboveYears = first.cells.every((cell, at) => !isValue(cell) || YEAR.test(second?.cells[at] ?? ''));
  if (values.length === 0 || (values.every((cell) => YEAR.test(cell)) && !aboveYears)) return false;
  if (values.length > 1 && values.every((cell, at) => Number(cell) === at)) return false;
  const alike = (cell: string, below = ''): boolean =>
    isBlank(cell) || isBlank(below) || kindOf(cell) === kindOf(below);
  return second !== undefined && first.cells.every((cell, at) => alike(cell, second.cells[at]));
}
