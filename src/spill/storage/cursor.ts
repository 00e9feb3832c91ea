import type { StoredEntry } from '../bytes/entry.js';
import type { Coroutine } from '../coroutine.js';

/** Loop with `while (cursor.step() || (yield* cursor.wait()))`, which makes a generator only when it has to wait. */
export interface EntryCursor {
  /** The current entry, until the next step. */
  readonly entry: StoredEntry;
  /** Goes to the next entry if that can be done at once, and says whether it did. */
  step(): boolean;
  /** Goes to the next entry when `step` could not, and says whether there is one. */
  wait(): Coroutine<boolean>;
}
