import { commentSignOf, LINE_BREAK } from '../dialect.js';
import { detect } from './detect.js';
import { isProse, isWords } from './header.js';
import { survey } from './survey.js';

/** Whether a reader with no options might not take `header` for one, given the first row if there is one yet. */
export function mayBeMistaken(header: string, row: string | undefined, delimiter: string): boolean {
  if (commentSignOf(header) !== undefined || /^sep=.$/i.test(header)) return true;
  const texts = (row === undefined ? [header] : [header, row, row]).flatMap((record) => record.split(LINE_BREAK, 100));
  const sample = { lines: texts.map((text, at) => ({ text, line: at + 1 })), whole: false, mostCells: Infinity };
  const { layout, doubt } = detect(sample, {});
  if (doubt !== undefined || layout.line > 1 || layout.settings.spaced) return true;
  // The rows to come could make a title of it.
  const [first, second] = survey(sample, { delimiter });
  return (
    first !== undefined &&
    second !== undefined &&
    (first.filled < first.used || (isWords(second) && isProse(first, second)))
  );
}
