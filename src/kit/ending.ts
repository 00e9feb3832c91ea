import { COMPLETED, type Ending } from '../protocol/ending.js';
import { TimeoutError } from '../protocol/errors.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import { currentRun } from '../run/run.js';

/** The failure for which upstreams are being cancelled right now. */
let underWay = COMPLETED;

/** Runs `release`, during which other copies of the same error, as from a shared source, are not reported as lost. */
export function releaseFor(ending: Ending, release: () => void): void {
  const outer = underWay;
  underWay = ending;
  try {
    release();
  } finally {
    underWay = outer;
  }
}

export const isTimingOut = (): boolean => underWay.error instanceof TimeoutError;

/** Lets go of an ending that cannot be delivered, without losing its error. */
export function reportLost({ failed, error }: Ending): void {
  if (!failed || (underWay.failed && underWay.error === error) || currentRun()?.carries(error)) return;
  if (currentRun()?.hears(error) ?? true) reportUndeliverable(error);
}
