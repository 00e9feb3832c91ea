import type { Suggestion } from '../format-error.js';
import type { ReadContext } from '../reading.js';
import { isBlank, otherFormatOf, type CsvSettings } from './dialect.js';
import { detect, type Detection } from './layout/detect.js';
import { faultOf } from './layout/faults.js';
import type { Layout } from './layout/layout.js';
import { remedyFor } from './layout/remedies.js';
import type { CsvSample } from './layout/sample.js';
import type { CsvOptions } from './options.js';
import type { Sampler } from './sampler.js';

/** A record may have one cell for each this many characters of `maxRecordLength`, or of its default if more. */
const CHARACTERS_PER_CELL = 64;

export const mostCellsOf = ({ limit }: ReadContext): number =>
  Math.ceil(Math.max(limit, 2 ** 24) / CHARACTERS_PER_CELL);

/** What the options say of the layout. To name columns is to say that there is a header. */
export function settingsOf(options: CsvOptions): CsvSettings {
  const { delimiter, spaced, quotes, quote, escape, comment, skipLines, ragged, columns } = options;
  const header = options.header ?? (columns === undefined ? undefined : true);
  const settings = { delimiter, spaced, quotes, quote, escape, comment, skipLines, ragged, header };
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

function firstRemedy({ layout, table }: Detection): Suggestion | undefined {
  const remedies = table.flatMap(({ cells, flaw, text }) => {
    const fault = faultOf(flaw ?? cells, text, layout);
    return (fault && remedyFor(fault, text, layout)) ?? [];
  });
  // Ragged rows come last, since they would hide what else is wrong.
  return remedies.find(({ ragged }) => !ragged) ?? remedies[0];
}

const MOST_STEPS = 8;

/** Applies suggestions until the sample reads well. Returns them merged, with the layout that they lead to. */
function advise(
  sample: CsvSample,
  given: CsvSettings,
  detection: Detection,
): { advice?: Suggestion; advised: Detection } {
  let advice: Suggestion | undefined;
  for (let step = 0; step < MOST_STEPS; step++) {
    const more = detection.ambiguity?.suggestion ?? firstRemedy(detection);
    if (more === undefined) break;
    advice = { ...advice, ...more };
    // A delimiter that is given keeps the spaces after it.
    if (more.delimiter === detection.layout.settings.delimiter && detection.layout.settings.spaced)
      advice = { ...advice, spaced: true };
    detection = detect(sample, { ...given, ...advice });
  }
  return { advice, advised: detection };
}

export interface ChosenLayout {
  readonly layout: Layout;
  /** What to suggest when a row of the sample fails. */
  readonly suggestion?: Suggestion | undefined;
}

/** Throws if the input starts like JSON or HTML, unless that line is only a title above a table. */
function refuseOtherFormats({ lines, given }: Sampler, { layout, ambiguity }: Detection, reading: ReadContext): void {
  const first = lines.find(({ text }) => !isBlank(text));
  if (first === undefined || given.header !== undefined) return;
  const format = otherFormatOf(first.text);
  if (format === undefined || (ambiguity === undefined && layout.line > first.line)) return;
  throw reading.fault(first.line, `this looks like ${format}. If it is CSV, set header.`, first.text);
}

/** Throws if the layout is ambiguous, unless the input broke off: then that error is the one to report. */
export function chooseLayout(sample: Sampler, reading: ReadContext, guess: boolean): ChosenLayout | undefined {
  const detection = detect(sample, sample.given);
  refuseOtherFormats(sample, detection, reading);
  const { advice, advised } = advise(sample, sample.given, detection);
  if (guess) return { layout: advised.layout };
  const { layout, ambiguity } = detection;
  if (ambiguity === undefined || (ambiguity.failsAnyway && reading.tolerant)) return { layout, suggestion: advice };
  if (sample.brokeOff) return undefined;
  throw reading.fault(ambiguity.row.line, ambiguity.reason, ambiguity.row.text, advice);
}
