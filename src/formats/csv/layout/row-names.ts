import type { CsvSettings } from '../dialect.js';
import { maskedCells, QUOTED, type SampleRow } from './sample.js';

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
