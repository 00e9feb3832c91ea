import type { Trial } from './trial.js';
import { isErrorOf, show } from './values.js';

/** Rules 1.9 and 2.13: `null` is the one argument that must be answered by throwing. */
export function expectNullRefused(trial: Trial, method: string, call: (nothing: never) => void): void {
  let outcome = 'returned normally';
  try {
    call(null as never);
  } catch (error) {
    if (isErrorOf(TypeError, error)) return;
    outcome = `threw ${show(error)}`;
  }
  throw trial.flag(trial.rule, `${method}(null) must throw a TypeError, but ${outcome}`);
}
