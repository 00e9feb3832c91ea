import { settings } from './hooks.js';

export type WarningAction = 'print' | 'ignore' | 'error';

/** What to do for each warning, by its code. Default: `'print'`. */
export interface WarningActions {
  /** A run has replaced a file that it had written itself. */
  FILE_REWRITTEN?: WarningAction;
  /** An integer in JSON is too large for a number. */
  INTEGER_ROUNDED?: WarningAction;
  /** Groups have been starved for two seconds by one that nobody reads. */
  POSSIBLE_DEADLOCK?: WarningAction;
  /** `mapNotNull` has passed on a promise that then gave `null` or `undefined`. */
  PROMISE_OF_NULL?: WarningAction;
  /** The process is exiting before a run has ended. */
  RUN_STALLED?: WarningAction;
  /** A callback has returned a stream where a promise was expected. */
  STREAM_NOT_RUN?: WarningAction;
}

/** Prints a warning, unless the user has silenced its code. If they have made it an error, throws one with that `code`. */
export function warn(code: keyof WarningActions, message: string): void {
  const action = settings.warnings[code] ?? 'print';
  if (action === 'error') throw Object.assign(new Error(message), { code });
  if (action === 'print') console.warn(message.replace(/$/m, ` [${code}]`));
}
