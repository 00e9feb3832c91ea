import { LINE_BREAK } from '../dialect.js';
import type { TokenizerFault } from '../tokenizer.js';
import { cellKindOf, isValue } from './kinds.js';
import { hasWidth, type Layout } from './layout.js';

/** `swallowed`: two lone quotes have joined rows into one. `width`: the row has the wrong number of cells. */
export type CsvFault = TokenizerFault | 'swallowed' | 'width';

/** Whether a record of several lines is more likely as many rows, of which the first and the last have a lone quote. */
export function swallowsRows(text: string, delimiter: string, width: number): boolean {
  if (width < 2 || text.split('"', 4).length !== 3) return false;
  const rows = text.split(LINE_BREAK, 1000).map((line) => line.split(delimiter, width + 1));
  if (rows.length < 2 || rows.some((cells) => cells.length !== width || cells.filter(Boolean).length < 2)) return false;
  // In prose a space follows a comma.
  if (rows.some((cells) => cells.some((cell, at) => cell.startsWith(' ') && !rows[0][at].startsWith(' '))))
    return false;
  const columns = rows[0].map((_, at) =>
    rows.map((cells) => cellKindOf(cells[at].replace('"', ''))).filter((kind) => kind !== 'missing'),
  );
  const isBare = (at: number): boolean => rows.every((cells) => !cells[at].includes('"'));
  if (columns.some((kinds, at) => isBare(at) && kinds.some(isValue) && kinds.includes('word'))) return false;
  if (columns.some((kinds) => kinds.length > 1 && kinds.every(isValue))) return true;
  return /"\S[^"]*\S"/.test(text) && (rows.length > 2 || width > 2 || delimiter !== ',');
}

export function faultOf(cells: readonly string[] | TokenizerFault, text: string, layout: Layout): CsvFault | undefined {
  if (typeof cells === 'string') return cells;
  const { delimiter = ',', quote, quotes, ragged } = layout.settings;
  const isTrusted = layout.quoted || quote !== undefined || quotes !== undefined;
  if (!isTrusted && swallowsRows(text, delimiter, layout.width)) return 'swallowed';
  return ragged || hasWidth(cells, layout) ? undefined : 'width';
}
