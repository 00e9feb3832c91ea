import { isBlank } from '../dialect.js';
import {
  hasCommonNames,
  hasPlainNames,
  hasValue,
  isProse,
  isSpaced,
  isWords,
  looksLikeData,
  looksLikeHeader,
  startsWithValue,
} from './header.js';
import { isIdentifier, isPhrase } from './kinds.js';
import type { SampleRow } from './sample.js';
import { shareOf, type TableShape } from './shape.js';

// Judges which row of a sample is the first of its table. Rows are skipped without asking only if they are clearly
// titles; otherwise the likeliest start is suggested.

/** Which row of a sample is the first of its table, and whether that can be taken without asking. */
export interface TableStart {
  readonly at: number;
  readonly sure: boolean;
}

/** Whether a row that starts as a comment does is typed more like a row: `#id,name` or `#fff,white`. */
const isTypedAsRow = (row: SampleRow): boolean => !/^(?:\S{1,2} |##|\S{1,2}$)/.test(row.text) || hasPlainNames(row);

/** Where the comments at the top end. The last of them may be the table's own, as `# x,y` is above numbers. */
export function afterComments(rows: readonly SampleRow[], shape: TableShape): TableStart {
  const count = rows.findIndex(({ leadingComment }) => !leadingComment);
  if (count <= 0) return { at: 0, sure: true };
  const [last, next] = [rows[count - 1], rows[count]];
  const fits = (row: SampleRow): boolean => shape.fits(row) || (isTypedAsRow(row) && row.filled > shape.width);
  if (!fits(last)) return { at: count, sure: true };
  if (isWords(next) && looksLikeHeader(rows, count)) return { at: count, sure: count > 1 || shape.width === 1 };
  // As in `# Sensor 4, 2024-01-05`.
  if (hasValue(last) && isSpaced(last) && !isSpaced(next)) return { at: count, sure: true };
  const firstOwn = rows.findLastIndex((row, at) => at < count && !(isTypedAsRow(row) && fits(row))) + 1;
  if (firstOwn < count || count === 1) return { at: Math.min(firstOwn, count - 1), sure: true };
  if (hasValue(next)) return { at: shape.width > 1 && !hasValue(last) ? count - 1 : count, sure: true };
  return { at: count, sure: shape.width === 1 || isProse(last, next) };
}

const isLone = ({ filled }: SampleRow): boolean => filled === 1;

/** Skips narrow or mostly empty rows. They are surely titles if a gap, their wording or a header sets them apart. */
function afterSparseRows(rows: readonly SampleRow[], shape: TableShape): TableStart | undefined {
  const { usedWidth, fits } = shape;
  const isMostlyEmpty = (row: SampleRow): boolean =>
    row.filled * 2 <= usedWidth && (isLone(row) || row.filled < shape.filled);
  const at = rows.findIndex((row) => row.cells.length >= usedWidth && (isBlank(row.cells[0]) || !isMostlyEmpty(row)));
  if (at <= 0 || at === rows.length - 1) return undefined;
  const [titles, header] = [rows.slice(0, at), rows[at]];
  if (!fits(header) || isLone(header) || startsWithValue(header)) return undefined;
  const [lone, named] = [titles.every(isLone), isWords(header)];
  // Several cells that start with a value are a row of another table.
  const hasData = titles.some((title) => !isLone(title) && startsWithValue(title));
  const isWordy = isPhrase(rows[0].cells[0]) && !isSpaced(header) && usedWidth > 2;
  // As in `region,,,`, which is a header with unnamed columns.
  const mayBeName =
    at === 1 &&
    fits(rows[0]) &&
    hasPlainNames(rows[0]) &&
    !(isIdentifier(rows[0].cells[0]) ? hasCommonNames : hasPlainNames)(header);
  const isClear = header.afterGap
    ? !hasData && (named || lone)
    : lone && named && !mayBeName && (isWordy || hasValue(rows[at + 1]));
  const isProseTitle = isWords(rows[at + 1]) && isProse(header, rows[at + 1]) && looksLikeHeader(rows, at + 1);
  if (isClear) return afterSettings(rows.slice(at), shape) === 0 && !isProseTitle ? { at, sure: true } : undefined;
  if (!fits(rows[0]) || !(named || lone)) return undefined;
  return mayBeName ? { at: 0, sure: !named } : { at: likelyStart(rows, shape), sure: false };
}

const READINGS = 8;

/** Instruments write their settings, a label and a value to a line, above a run of rows that start with a number. */
function afterSettings(rows: readonly SampleRow[], { fits, usedWidth }: TableShape): number {
  const isReading = (row: SampleRow): boolean => fits(row) && startsWithValue(row);
  const body = rows.findIndex(isReading);
  const run = rows.slice(body, body + READINGS);
  if (usedWidth < 2 || body < 3 || run.length < 3 || !run.every(isReading)) return 0;
  const [above, last] = [rows.slice(0, body), rows[body - 1]];
  if (fits(rows[0]) && (hasPlainNames(rows[0]) || (rows[0].filled > 2 && !hasValue(rows[0])))) return 0;
  // Three rows of words may all be the header: names, units and notes.
  if (body === 3 && above.every((row) => fits(row) && !hasValue(row) && !isLone(row) && !row.afterGap)) return 0;
  if (fits(last) && !isLone(last) && !hasValue(last)) return body - 1;
  return above.every(fits) && !isLone(last) && !rows[body].afterGap ? 0 : body;
}

function isTitle(rows: readonly SampleRow[], at: number, { fits, isFull }: TableShape): boolean {
  const [row, next, data] = rows.slice(at, at + 3);
  if (!fits(row) || (row.used === row.filled && !isFull(row))) return true;
  if (data === undefined || !isWords(next) || !isFull(next))
    return data !== undefined && isLone(next) && isSpaced(row) && isProse(row, next);
  const isSetApart = next.afterGap && !data.afterGap && !hasPlainNames(row);
  return (isSetApart || (row.cells.length > 1 && isProse(row, next))) && looksLikeHeader(rows, at + 1);
}

/** Where a table starts whose first row of the usual width, `head`, is data. Its header, if any, has another width. */
function startAboveData(rows: readonly SampleRow[], head: number, { fits, isFull }: TableShape): number {
  const [first, second] = rows;
  if (head === 1 && isLone(first)) return fits(first) && !isPhrase(first.cells[0]) && hasValue(second) ? 0 : 1;
  if (head === 1) return isProse(first, second) && !hasValue(second) && !hasCommonNames(first) ? 1 : 0;
  // Among ragged rows the widths tell nothing, so only lone lines are passed over.
  const firstOfSeveral = rows.findIndex((row) => !isLone(row) || isIdentifier(row.cells[0]));
  if (shareOf(rows.slice(head), fits) < 0.8) return Math.max(0, firstOfSeveral);
  if (isFull(first) && (first.filled > 2 || hasPlainNames(first)) && !isProse(first, second)) return 0;
  const belongs = (row: SampleRow, at: number): boolean =>
    !isLone(row) && (startsWithValue(row) || (isFull(row) && !isProse(row, rows[at + 1])));
  return rows.slice(0, head).findLastIndex((row, at) => !belongs(row, at)) + 1;
}

function likelyStart(rows: readonly SampleRow[], shape: TableShape): number {
  const from = afterSettings(rows, shape);
  const head = rows.findIndex((_, at) => at >= from && !isTitle(rows, at, shape));
  if (head <= 0) return 0;
  if (!looksLikeHeader(rows, head) || looksLikeData(rows, head)) return startAboveData(rows, head, shape);
  const isOwnTable = head * 3 > rows.length && rows[0].filled > 2 && looksLikeHeader(rows.slice(0, head), 0);
  return isOwnTable ? 0 : head;
}

export function findStart(rows: readonly SampleRow[], shape: TableShape): TableStart {
  const comments = afterComments(rows, shape);
  const rest = rows.slice(comments.at);
  if (!comments.sure || rest[0].leadingComment) return comments;
  const titles = afterSparseRows(rest, shape);
  const at = titles?.at ?? likelyStart(rest, shape);
  return { at: comments.at + at, sure: titles?.sure ?? at === 0 };
}
