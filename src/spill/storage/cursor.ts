import type { Entry } from '../bytes/entry.js';
import type { Work } from '../work.js';

/**
 * Entries, one at a time. The loop is `while (cursor.step() || (yield* cursor.wait()))`, which makes a generator only
 * when a page has to be turned or the work has to rest.
 */
export interface Cursor {
  /** The current entry, until the next step. */
  readonly entry: Entry;
  /** Goes to the next entry if that can be done at once, and says whether it did. */
  step(): boolean;
  /** Goes to the next entry when `step` could not, and says whether there is one. */
  wait(): Work<boolean>;
}
