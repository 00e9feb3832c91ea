import { FILTER, FOLD, MAP, notNull, PEEK, SCAN, SKIP, STOP, TAKE, TAKE_WHILE } from './kinds.js';
import type { Run } from './run.js';
import type { Slot } from './slot.js';

/** The commonest kinds, which `pass` spells out by their places here: a call to an `apply` doubles a stage's cost. */
export const SPELLED_OUT = [MAP, FILTER, FOLD, PEEK, SCAN, TAKE, TAKE_WHILE];

/** The plain path: takes an item through the stages from `slot` on. Returns the one that dropped it, if any did. */
export function pass(run: Run, item: unknown, slot: Slot | undefined): Slot | undefined {
  for (; slot !== undefined; slot = slot.next) {
    const { fn } = slot;
    const index = slot.index++;
    switch (slot.op) {
      case 0: // map
        item = notNull(fn(item, index), slot);
        break;
      case 1: // filter
        if (!fn(item, index)) return slot;
        break;
      case 2: // fold
        return void (slot.state = fn(slot.state, item, index));
      case 3: // peek
        fn(item, index);
        break;
      case 5: // take
        if (index + 1 === slot.limit) run.spent = true;
        break;
      case 6: // takeWhile
        if (!fn(item, index)) return void (run.spent = true);
        break;
      case 4: // scan
        item = slot.state = notNull(fn(slot.state, item, index), slot);
        break;
      default:
        item = slot.apply!(item, fn, index, slot, run);
        if (item === SKIP) return slot;
        if (item === STOP) return void (run.spent = true);
    }
    // A callback may have cancelled the subscription.
    if (run.done === true) return;
  }
  run.downstream.onNext(item);
}
