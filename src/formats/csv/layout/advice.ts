import type { Suggestion } from '../../format-error.js';
import type { Settings } from '../dialect.js';
import { detect, type Finding } from './detect.js';
import { faultOf } from './faults.js';
import { remedyFor } from './remedies.js';
import type { Sample } from './survey.js';

function firstRemedy({ layout, table }: Finding): Suggestion | undefined {
  const remedies = table.flatMap(({ cells, flaw, text }) => {
    const fault = faultOf(flaw ?? cells, text, layout);
    return (fault && remedyFor(fault, text, layout)) ?? [];
  });
  // Ragged rows come last, since they would hide what else is wrong.
  return remedies.find(({ ragged }) => !ragged) ?? remedies[0];
}

const MOST_STEPS = 8;

/** Follows one suggestion after another until the sample reads well, and gives them all with what they lead to. */
export function advise(sample: Sample, given: Settings, finding: Finding): { advice?: Suggestion; advised: Finding } {
  let advice: Suggestion | undefined;
  for (let step = 0; step < MOST_STEPS; step++) {
    const more = finding.doubt?.suggestion ?? firstRemedy(finding);
    if (more === undefined) break;
    advice = { ...advice, ...more };
    // A delimiter that is given keeps the spaces after it.
    if (more.delimiter === finding.layout.settings.delimiter && finding.layout.settings.spaced)
      advice = { ...advice, spaced: true };
    finding = detect(sample, { ...given, ...advice });
  }
  return { advice, advised: finding };
}
