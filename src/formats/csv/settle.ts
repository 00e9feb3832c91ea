import type { Suggestion } from '../format-error.js';
import type { Reading } from '../reading.js';
import { isBlank, type Settings } from './dialect.js';
import { advise } from './layout/advice.js';
import { detect, type Finding } from './layout/detect.js';
import type { Layout } from './layout/layout.js';
import { otherFormatOf } from './layout/other-formats.js';
import type { CsvOptions } from './options.js';
import type { Sampler } from './sampler.js';

/** A record may have one cell for this many of the characters that it may have, and never fewer cells than by default. */
const CHARACTERS_PER_CELL = 64;

export const mostCellsOf = ({ limit }: Reading): number => Math.ceil(Math.max(limit, 2 ** 24) / CHARACTERS_PER_CELL);

/** What the options say of the layout. To name columns is to say that there is a header. */
export function settingsOf(options: CsvOptions): Settings {
  const { delimiter, spaced, quotes, quote, escape, comment, skipLines, ragged, columns } = options;
  const header = options.header ?? (columns === undefined ? undefined : true);
  const settings = { delimiter, spaced, quotes, quote, escape, comment, skipLines, ragged, header };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

export interface Settled {
  readonly layout: Layout;
  /** What to suggest when a row of the sample fails. */
  readonly suggestion?: Suggestion | undefined;
}

/** A line of JSON may also stand above a table, as its title. */
function refuseOtherFormats({ lines, given }: Sampler, { layout, doubt }: Finding, reading: Reading): void {
  const first = lines.find(({ text }) => !isBlank(text));
  if (first === undefined || given.header !== undefined) return;
  const format = otherFormatOf(first.text);
  if (format === undefined || (doubt === undefined && layout.line > first.line)) return;
  throw reading.fault(first.line, `this looks like ${format}. If it is CSV, set header.`, first.text);
}

/** The layout to read by. Throws if there is doubt about it, unless the input broke off, which is then the fault to tell. */
export function settle(sample: Sampler, reading: Reading, guess: boolean): Settled | undefined {
  const finding = detect(sample, sample.given);
  refuseOtherFormats(sample, finding, reading);
  const { advice, advised } = advise(sample, sample.given, finding);
  if (guess) return { layout: advised.layout };
  const { layout, doubt } = finding;
  if (doubt === undefined || (doubt.loud && reading.tolerant)) return { layout, suggestion: advice };
  if (sample.brokeOff) return undefined;
  throw reading.fault(doubt.row.line, doubt.reason, doubt.row.text, advice);
}
