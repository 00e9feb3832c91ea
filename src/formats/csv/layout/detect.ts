import { describe } from '../../../protocol/errors.js';
import type { Suggestion } from '../../format-error.js';
import type { CsvSettings } from '../dialect.js';
import { columnNames } from '../names.js';
import { candidatesFor, isLong, type Candidate } from './candidates.js';
import { hasColumns } from './columns.js';
import { hasRowNames, isScale, looksLikeData } from './header.js';
import { layoutOf, type Layout } from './layout.js';
import type { CsvSample, SampleRow } from './sample.js';
import { shareOf } from './shape.js';
import { afterComments } from './titles.js';
import { fitOf, hasOtherDelimiter, scoreOf, tryDialect, type DialectTrial } from './trial.js';

/** Why a layout cannot be relied on. */
export interface Ambiguity {
  readonly row: SampleRow;
  readonly reason: string;
  readonly suggestion: Suggestion;
  /** Whether a wrong guess makes rows fail, so that reading on loses nothing silently. */
  readonly failsAnyway?: boolean;
}

export interface Detection {
  readonly layout: Layout;
  readonly table: readonly SampleRow[];
  readonly ambiguity: Ambiguity | undefined;
}

/** Stands in for the delimiter of a single column, since no line has it. */
const NO_DELIMITER = '\n\n';

function asOneColumn(sample: CsvSample, given: CsvSettings): DialectTrial {
  const trial = tryDialect(sample, { settings: { delimiter: NO_DELIMITER }, cost: 0 }, given);
  const mayChoose = given.quote === undefined && given.quotes === undefined;
  const isEnclosed = mayChoose && shareOf(trial.table, ({ text }) => /^'.*'$/.test(text)) > 0.9;
  return { ...trial, settings: { ...given, delimiter: given.delimiter ?? ',', ...(isEnclosed && { quote: "'" }) } };
}

/** The candidates that find a table, the best first; or else the reading as one column. */
function rank(sample: CsvSample, given: CsvSettings): DialectTrial[] {
  const candidates = candidatesFor(sample.lines.map(({ text }) => text).join('\n'), given);
  const tablesOf = (isWanted: (candidate: Candidate) => boolean): DialectTrial[] =>
    candidates
      .filter(isWanted)
      .map((each) => tryDialect(sample, each, given))
      .filter(hasColumns);
  const usual = tablesOf(({ rare }) => !rare);
  const isClean = ({ table, shape, settings }: DialectTrial): boolean =>
    shareOf(table, (row) => shape.fits(row) && !hasOtherDelimiter(row, settings)) > 0.5;
  const single = usual.length > 0 ? undefined : asOneColumn(sample, given);
  const isFound = usual.some(isClean);
  const isMarked = (single ? [single] : usual).some(({ marked }) => marked);
  const isWorthTrying = (each: Candidate): boolean => (isLong(each) ? !isMarked : !isFound && !single?.marked);
  const trials = [...usual, ...tablesOf((each) => each.rare === true && isWorthTrying(each))];
  if (trials.length === 0) return [single!];
  const scores = new Map(trials.map((trial) => [trial, scoreOf(trial)]));
  return trials.sort((a, b) => scores.get(b)! - scores.get(a)!);
}

function dialectAmbiguity([best, ...others]: DialectTrial[], given: CsvSettings): Ambiguity | undefined {
  const { delimiter, quote } = best.settings;
  const row = best.table[0];
  const rival = others.find((other) => other.settings.delimiter !== delimiter && !other.candidate.rare);
  if (best.candidate.rare) {
    const other = describe(rival?.settings.delimiter ?? ',');
    const reason = `the cells seem to be cut at ${describe(delimiter)}. If they are not, set delimiter to ${other}.`;
    return { row, reason, suggestion: { delimiter } };
  }
  // Several rows with no other delimiter left in their cells confirm this one.
  const uncut = best.table.map((each) => hasOtherDelimiter(each, best.settings));
  const isClear = delimiter === '\t' || !uncut[0] || (uncut.length > 2 && !uncut.includes(true, 1));
  if (rival !== undefined && !isClear && fitOf(rival) >= fitOf(best)) {
    const reason = `the delimiter could be ${describe(delimiter)} or ${describe(rival.settings.delimiter)}.`;
    return { row, reason, suggestion: { delimiter } };
  }
  if (quote === given.quote) return undefined;
  const reason = `the cells seem to be enclosed in ${quote}. If those are text, set quote to '"'.`;
  return { row, reason, suggestion: { quote } };
}

function startAmbiguity(trial: DialectTrial, first: number, given: CsvSettings): Ambiguity | undefined {
  const { rows, start, shape } = trial;
  const [row, hasHeader] = [rows[first], (given.header ?? true) === true];
  const failsAnyway = !given.ragged && !shape.fits(row);
  if (hasHeader ? start.sure : start.at <= first || !failsAnyway) return undefined;
  const reason = `this could be a title, or the ${hasHeader ? 'header' : 'first row'}. Set skipLines to the number of lines above the table, even if 0.`;
  return { row, reason, failsAnyway, suggestion: { skipLines: rows[start.at].line - 1 } };
}

function rowNamesAmbiguity({ table, settings }: DialectTrial, given: CsvSettings): Ambiguity | undefined {
  const { header = true, ragged } = given;
  if (header !== true || ragged !== undefined || !hasRowNames(table, settings)) return undefined;
  const reason = 'the header seems to lack a name for the first column. If it lacks the last, set ragged to true.';
  const suggestion = { skipLines: table[1].line - 1, header: columnNames(['', ...table[0].cells]) };
  return { row: table[0], reason, failsAnyway: true, suggestion };
}

function headerAmbiguity({ rows, shape }: DialectTrial, first: number): Ambiguity | undefined {
  const table = rows.slice(first);
  if (table[0].flaw !== undefined || !looksLikeData(table, 0)) return undefined;
  const reason =
    'this looks like data, not a header. Set header to false or to the column names; or to true if it is one.';
  const header = isScale(table);
  // Without a header, lines above the table that have its width would be read as rows.
  const mustSkip = !header && first > 0 && rows.slice(0, first).every(shape.fits);
  return { row: table[0], reason, suggestion: { ...(mustSkip && { skipLines: table[0].line - 1 }), header } };
}

/** The row to read from: past titles if they are clear and a header follows, or else only past comments. */
function firstRowOf({ rows, shape, start }: DialectTrial, { header = true }: CsvSettings): number {
  if (start.at === 0 || (header === true && start.sure)) return start.at;
  const comments = rows.slice(0, afterComments(rows, shape).at);
  return comments.every(shape.fits) && shape.width > 1 ? 0 : comments.length;
}

/** Reads a sample in each dialect that the options leave open, and takes the best. */
export function detect({ lines, whole, mostCells }: CsvSample, given: CsvSettings): Detection {
  const { skipLines = 0 } = given;
  const trials = rank({ lines: lines.filter(({ line }) => line > skipLines), whole, mostCells }, given);
  const [best] = trials;
  const first = firstRowOf(best, given);
  const table = best.rows.slice(first);
  // Rows of empty cells are no rows of the sample, but they are the table's if nothing stands above it.
  const layout = layoutOf(table, first === 0 ? skipLines + 1 : table[0].line, best.settings, given);
  if (table.length === 0) return { layout, table, ambiguity: undefined };
  const isPresumed = given.header === undefined && !best.marked;
  const ambiguity =
    dialectAmbiguity(trials, given) ??
    rowNamesAmbiguity(best, given) ??
    startAmbiguity(best, first, given) ??
    (isPresumed ? headerAmbiguity(best, first) : undefined);
  return { layout, table, ambiguity };
}
