import { DELIMITERS, type CsvSettings } from '../dialect.js';
import { mayStartList } from './codes.js';
import { detect } from './detect.js';
import { hasPlainNames, hasValue, isMarked, isProse, isSpaced, looksLikeData, startsWithValue } from './header.js';
import { isLabel } from './kinds.js';
import { hasWidth } from './layout.js';
import { parseSample, type CsvSample, type SampleRow } from './sample.js';
import { hasOtherQuotes } from './trial.js';

// A slow stream must not wait for lines that could not change how it is read.

const USUAL_LINES = 40;

/** Whether the rows are clearly a table. Rows of two cells could be labels and values above one. */
const isTabular = (first: SampleRow, last: SampleRow): boolean =>
  first.cells.length > 2 || hasPlainNames(first) || startsWithValue(last);

/** Whether a header and one row are enough to be sure of the layout. */
export function isPlain(sample: CsvSample, given: CsvSettings): boolean {
  const delimiters = given.delimiter === undefined ? DELIMITERS : [given.delimiter];
  const readings = delimiters
    .map((delimiter) => ({ ...given, delimiter }))
    .map((settings) => ({ settings, rows: parseSample(sample, settings) }));
  const [reading, rival] = readings.filter(({ rows }) => rows[0]?.cells.length > 1);
  if (reading?.rows.length !== 2 || rival !== undefined) return false;
  const { rows, settings } = reading;
  const [first, second] = rows;
  if (isMarked(rows, settings)) return true;
  if (first.leadingComment || first.filled !== first.cells.length || second.cells.length !== first.filled) return false;
  if (rows.some((row) => row.flaw !== undefined || hasOtherQuotes(row, settings))) return false;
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
function isGiven(sample: CsvSample, given: CsvSettings): boolean {
  const { delimiter, header = true, spaced } = given;
  if (delimiter === undefined || header === true || (delimiter === ' ' && spaced === undefined)) return false;
  const [row] = parseSample(sample, given);
  if (row === undefined || row.leadingComment || hasOtherQuotes(row, given)) return false;
  return header === false || header.length === row.cells.length;
}

function isSteady(sample: CsvSample, given: CsvSettings): boolean {
  const { layout, table, ambiguity } = detect(sample, given);
  if (ambiguity !== undefined || table.length < 2) return false;
  return table.every(({ cells }) => hasWidth(cells, layout)) && isTabular(table[0], table.at(-1)!);
}

/** Whether a sample of `count` lines, not counting comments at its top, shows all there is to know. */
export function isEnough(sample: CsvSample, count: number, given: CsvSettings): boolean {
  if (count === 1) return isGiven(sample, given);
  if (count === 2) return isPlain(sample, given);
  return count === USUAL_LINES && isSteady(sample, given);
}
