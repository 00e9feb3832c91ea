import { stopsAt, type Cursor } from '../kit/cursor.js';
import { nullItem } from '../protocol/errors.js';
import { FILTER, FOLD, MAP, PEEK, SCAN, SKIP, STOP, TAKE, TAKE_WHILE } from './kinds.js';
import type { Chain } from './chain.js';
import type { Slot } from './slot.js';

/** The commonest kinds, which `pass` spells out by their places here: a call to an `apply` doubles a stage's cost. */
export const SPELLED_OUT = [MAP, FILTER, FOLD, PEEK, SCAN, TAKE, TAKE_WHILE];
const [MAPS, FILTERS, FOLDS, PEEKS, SCANS, TAKES, TAKES_WHILE] = SPELLED_OUT.keys();

/** The plain path: takes an item through the stages from `slot` on. Returns the one that dropped it, if any did. */
export function pass(run: Chain, item: unknown, slot: Slot | undefined): Slot | undefined {
  for (; slot !== undefined; slot = slot.next) {
    const { fn, op } = slot;
    const index = slot.index++;
    if (op === MAPS) {
      item = fn(item, index);
    } else if (op === FILTERS) {
      const kept = fn(item, index);
      // The comparison spares the usual answer the general test for truth.
      if (kept !== true && !kept) return slot;
    } else if (op === FOLDS) {
      return void (slot.state = fn(slot.state, item, index));
    } else if (op === PEEKS) {
      fn(item, index);
    } else if (op === SCANS) {
      item = slot.state = fn(slot.state, item, index);
    } else if (op === TAKES) {
      if (index + 1 === slot.limit) run.spent = true;
    } else if (op === TAKES_WHILE) {
      if (!fn(item, index)) return void (run.spent = true);
    } else {
      item = slot.apply!(item, fn, index, slot, run);
      if (item === SKIP) return slot;
      if (item === STOP) return void (run.spent = true);
    }
    if (item === null) throw nullItem(slot.name);
    // A callback may have cancelled the subscription.
    if (run.done === true) return;
  }
  run.downstream.onNext(item);
}

/** Takes the cursor's items up to `end` along the plain path, and counts in each stage those that it drops. */
export function passStretch(run: Chain, cursor: Cursor<unknown>, end: number): void {
  const { items, first, step } = cursor.indexed;
  const slot = run.first;
  let { position } = cursor;
  while (position < end && position < cursor.end && run.spent === false) {
    // `itemAt`, spelled out so that the fields are read once and not after every callback.
    const item = items === undefined ? first + position * step : items[position];
    if (stopsAt(items, position, item)) break;
    position++;
    const dropper = pass(run, item, slot);
    if (dropper !== undefined) dropper.dropped++;
  }
  cursor.position = position;
}
