import type { Settings } from '../dialect.js';
import { outline, QUOTED, type Row } from './survey.js';

/** Whether each row starts with a name that the header has no cell for, as R writes tables. It quotes all but numbers. */
export function hasRowNames([header, ...body]: readonly Row[], settings: Settings): boolean {
  const isLonger = ({ cells, flaw }: Row): boolean => flaw === undefined && cells.length === header.cells.length + 1;
  if (body.length === 0 || !body.every(isLonger) || body.every(({ used, cells }) => used < cells.length)) return false;
  if (new Set(body.map(({ cells }) => cells[0])).size < body.length) return false;
  const [names, ...rows] = [header, ...body].map(({ text }) => outline(text, settings));
  const isQuoted = (cell: string): boolean => cell === QUOTED;
  return names.every(isQuoted) && rows.every(([first]) => isQuoted(first)) && !rows.flat().every(isQuoted);
}
