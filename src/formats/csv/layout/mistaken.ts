import { commentSignOf, isBlank, LINE_BREAK, otherFormatOf } from '../dialect.js';
import { detect } from './detect.js';
import { isPlain } from './enough.js';
import { isProse, isWords } from './header.js';
import { isYear } from './kinds.js';
import { parseSample, type CsvSample } from './sample.js';

function sampleOf(records: readonly string[]): CsvSample {
  const lines = records.flatMap((record) => record.split(LINE_BREAK, 100)).map((text, at) => ({ text, line: at + 1 }));
  return { lines, whole: false, mostCells: Infinity };
}

/** Whether a reader with no options might not take `header` for one, given the first row if there is one yet. */
export function mayBeMistaken(header: string, row: string | undefined, delimiter: string): boolean {
  if (commentSignOf(header) !== undefined || otherFormatOf(header) !== undefined || /^sep=.$/i.test(header))
    return true;
  const start = sampleOf(row === undefined ? [header] : [header, row]);
  const isSettled = start.lines.length === 2 && isPlain(start, {});
  const { layout, ambiguity } = detect(isSettled || row === undefined ? start : sampleOf([header, row, row]), {});
  if (ambiguity !== undefined || layout.line > 1 || layout.settings.spaced) return true;
  const [first, second] = parseSample(start, { delimiter });
  if (isSettled || first === undefined) return false;
  // Later rows could make the header look like data or like a title.
  const hasValue = first.kinds.some(
    (kind, at) => kind !== 'word' && !isBlank(first.cells[at]) && !isYear(first.cells[at]),
  );
  const mayBeTitle = second !== undefined && isWords(second) && isProse(first, second);
  return hasValue || first.filled < first.used || mayBeTitle;
}
