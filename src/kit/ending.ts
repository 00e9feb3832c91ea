import { TimeoutError } from '../protocol/errors.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import { currentRun } from '../run/run.js';

/** How a stream ended. Anything can be thrown, `undefined` too, so `failed` is said apart from `error`. */
export interface Ending {
  readonly failed: boolean;
  readonly error: unknown;
}

export const COMPLETED: Ending = { failed: false, error: undefined };

export function failure(error: unknown): Ending {
  return { failed: true, error };
}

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
export function discard({ failed, error }: Ending): void {
  if (!failed || (underWay.failed && underWay.error === error) || currentRun()?.carries(error)) return;
  if (currentRun()?.hears(error) ?? true) reportUndeliverable(error);
}
