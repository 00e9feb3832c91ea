import { hasPlainNames, hasValue, isProse, isSpaced, isWords, looksLikeHeader } from './header.js';
import type { SampleRow } from './sample.js';
import type { TableShape } from './shape.js';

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
