import { DELIMITERS, type Settings } from '../dialect.js';
import { mayStartList } from './codes.js';
import { detect } from './detect.js';
import { hasPlainNames, hasValue, isMarked, isProse, isSpaced, looksLikeData, startsWithValue } from './header.js';
import { isLabel } from './kinds.js';
import { hasWidth } from './layout.js';
import { isWrapped } from './score.js';
import { survey, type Row, type Sample } from './survey.js';

// A slow stream must not wait for lines that could not change how it is read.

const USUAL_LINES = 40;

/** Two cells could be a label and its value, of which many may stand above a table. */
const isTabular = (first: Row, last: Row): boolean =>
  first.cells.length > 2 || hasPlainNames(first) || startsWithValue(last);

/** Whether two lines leave no doubt. */
export function isPlain(sample: Sample, given: Settings): boolean {
  const delimiters = given.delimiter === undefined ? DELIMITERS : [given.delimiter];
  const readings = delimiters
    .map((delimiter) => ({ ...given, delimiter }))
    .map((settings) => ({ settings, rows: survey(sample, settings) }));
  const [reading, rival] = readings.filter(({ rows }) => rows[0]?.cells.length > 1);
  if (reading?.rows.length !== 2 || rival !== undefined) return false;
  const { rows, settings } = reading;
  const [first, second] = rows;
  if (isMarked(rows, settings)) return true;
  if (first.remark || first.filled !== first.cells.length || second.cells.length !== first.filled) return false;
  if (rows.some((row) => row.flaw !== undefined || isWrapped(row, settings))) return false;
  if ((given.header ?? true) !== true || given.skipLines !== undefined) return given.header !== undefined;
  if (looksLikeData(rows, 0)) return false;
  // As in `country,2021,2020`.
  if (hasValue(first)) return isLabel(first.cells[0]) && !isSpaced(first);
  const recurs = first.cells.some(
    (cell, at) => cell === second.cells[at] || mayStartList(cell, second.cells[at]) || /\d{3}/.test(cell),
  );
  return (hasValue(second) || !(recurs || isProse(first, second))) && isTabular(first, second);
}

/** Without a header to find, the first line is enough if the options say how to cut it. */
function isGiven(sample: Sample, given: Settings): boolean {
  const { delimiter, header = true, spaced } = given;
  if (delimiter === undefined || header === true || (delimiter === ' ' && spaced === undefined)) return false;
  const [row] = survey(sample, given);
  return (
    row !== undefined &&
    !row.remark &&
    !isWrapped(row, given) &&
    (header === false || header.length === row.cells.length)
  );
}

function isSteady(sample: Sample, given: Settings): boolean {
  const { layout, table, doubt } = detect(sample, given);
  if (doubt !== undefined || table.length < 2) return false;
  return table.every(({ cells }) => hasWidth(cells, layout)) && isTabular(table[0], table.at(-1)!);
}

/** Whether a sample of `count` lines, not counting comments at its top, shows all there is to know. */
export function isEnough(sample: Sample, count: number, given: Settings): boolean {
  if (count === 1) return isGiven(sample, given);
  if (count === 2) return isPlain(sample, given);
  return count === USUAL_LINES && isSteady(sample, given);
}
