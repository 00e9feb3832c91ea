import type { Suggestion } from '../../format-error.js';
import type { CsvSettings } from '../dialect.js';
import { detect, type Detection } from './detect.js';
import { faultOf } from './faults.js';
import { remedyFor } from './remedies.js';
import type { CsvSample } from './sample.js';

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
export function advise(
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
