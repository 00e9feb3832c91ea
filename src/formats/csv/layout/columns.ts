import { isLong } from './candidates.js';
import { hasCommonNames, hasRowNames, hasValue, isWords, looksLikeHeader, startsWithValue } from './header.js';
import { isCommonName, isIdentifier, isLabel, isOneValue } from './kinds.js';
import { hasQuotedCell, type SampleRow } from './sample.js';
import { shareOf } from './shape.js';
import { hasOtherDelimiter, type DialectTrial } from './trial.js';

// Judges whether a delimiter cuts a table, or only stands in the cells of a single column.

const isMeasured = ({ cells, kinds }: SampleRow): boolean =>
  shareOf(kinds, (kind) => kind === 'word') < 0.3 &&
  kinds.length > 1 &&
  cells.some((cell) => /^-?\d*\.\d+(?:e[-+]?\d+)?$/i.test(cell));

/** Whether words with spaces between them are more likely one name above phrases, as `Phone number` or `Widget 1` are. */
function arePhrases([{ cells: names }, ...body]: readonly SampleRow[]): boolean {
  if (/^\p{Lu}\p{Ll}/u.test(names[0]) && names.slice(1).every((word) => /^\p{Ll}/u.test(word))) return true;
  const isLabelled =
    body.length > 1 && body.every(({ cells, kinds }) => kinds[0] === 'word' && cells[0] === body[0].cells[0]);
  const last = names.at(-1)!.toLowerCase();
  if (names.length === 2 && (isLabelled || ['number', 'address', 'code'].includes(last))) return true;
  if (last === 'name' && !body.every(startsWithValue)) return !(names.length > 2 && names.every(isCommonName));
  if (body.every(hasValue) || names.every(isCommonName)) return false;
  return !(names.length > 2 && body.length > 1 && names.every(isIdentifier) && names.some(isCommonName));
}

/** A rare delimiter needs more evidence, since phrases, times and phone numbers contain it too. */
function isRareTable({ rows, table, shape, start, settings }: DialectTrial): boolean {
  const [first, ...body] = table;
  if (body.length === 0 || shareOf(table, (row) => hasOtherDelimiter(row, settings) || isOneValue(row.text)) >= 0.5)
    return false;
  if (body.length > start.at / 10 + 1 && shareOf(body, isMeasured) > 0.8) return true;
  const isHeaded = first.filled > 2 && looksLikeHeader(table, 0);
  if (first.filled < 2 || !shape.fits(first) || shareOf(table, shape.fits) < (isHeaded ? 0.6 : 0.9)) return false;
  if (table.some(({ text }) => hasQuotedCell(text, settings))) return true;
  const hasTitles = rows.slice(0, start.at).some(({ leadingComment }) => !leadingComment);
  if (hasTitles && !isHeaded) return false;
  return settings.delimiter === ' ' ? !arePhrases(table) : !first.cells.some((cell) => /^ |[ (]$/.test(cell));
}

function isLongTable({ table, shape, settings }: DialectTrial): boolean {
  const isWhole = (row: SampleRow): boolean => row.cells.length === shape.width && !row.flaw;
  if (table.length < 2 || table[0].filled < shape.width || shareOf(table, isWhole) < 0.9) return false;
  return !hasOtherDelimiter(table[0], settings) || (settings.delimiter === '::' && shape.width > 2);
}

/** Whether the one line above a table is more likely the name of a column, and the table its cells. */
function isOneColumn({ rows, table, shape, start }: DialectTrial): boolean {
  const [name, ...others] = rows.slice(0, start.at).filter(({ leadingComment }) => !leadingComment);
  if (start.sure || name === undefined || name.cells.length > 1 || others.length > 0) return false;
  if (table.every(({ text }) => isOneValue(text))) return name.text.split(' ').length < 3;
  if (table[0].afterGap || (isWords(table[0]) && hasCommonNames(table[0])) || looksLikeHeader(table, 0)) return false;
  if (table.every(({ cells }) => cells.slice(1).every((cell) => cell.startsWith(' ')))) return !table.every(hasValue);
  if (table.every(startsWithValue) && !isIdentifier(name.text)) return false;
  return isLabel(name.text) || table.length < 3 || shareOf(table, shape.fits) < 0.9;
}

export function hasColumns(trial: DialectTrial): boolean {
  const { rows, table, shape, start, settings, candidate } = trial;
  if (table.length === 0) return false;
  // If the rows and the title above them share another delimiter, that title is the header of the true dialect.
  const uncut = (row: SampleRow): boolean => !row.leadingComment && hasOtherDelimiter(row, settings);
  if (start.at > 0 && uncut(rows[start.at - 1]) && shareOf(table, uncut) > 0.9) return false;
  if (table[0].cells.length === 1) return settings.ragged === true && shape.width > 1 && !candidate.rare;
  if (!candidate.rare) return !isOneColumn(trial);
  if (isLong(candidate)) return isLongTable(trial) && !isOneColumn(trial);
  return hasRowNames(table, settings) || isRareTable(trial);
}
