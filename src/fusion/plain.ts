import { stopsAt, type Cursor } from '../kit/cursor.js';
import { nullItem } from '../protocol/errors.js';
import { FILTER, FOLD, holds, MAP, PEEK, SCAN, SKIP, STOP, TAKE, TAKE_WHILE } from './kinds.js';
import type { Chain } from './chain.js';
import type { Slot } from './slot.js';

/** The commonest kinds, which `pass` spells out by their places here: a call to an `apply` doubles a stage's cost. */
export const SPELLED_OUT = [MAP, FILTER, FOLD, PEEK, SCAN, TAKE, TAKE_WHILE];
const [MAPS, FILTERS, FOLDS, PEEKS, SCANS, TAKES, TAKES_WHILE] = SPELLED_OUT.keys();

/** The plain path: takes an item through the stages from `slot` on. Returns the one that dropped it, if any did. */
export function pass(chain: Chain, item: unknown, slot: Slot | undefined): Slot | undefined {
  try {
    for (; slot !== undefined; slot = slot.next) {
      const { fn, op } = slot;
      const index = slot.index++;
      let result = item;
      if (op === MAPS) {
        result = fn(item, index);
      } else if (op === FILTERS) {
        const answer = fn(item, index);
        if (answer !== true && !holds(answer, slot)) return chain.dropped(slot, item);
      } else if (op === FOLDS) {
        return void (slot.state = fn(slot.state, item, index));
      } else if (op === PEEKS) {
        chain.heed(fn(item, index));
      } else if (op === SCANS) {
        result = slot.state = fn(slot.state, item, index);
      } else if (op === TAKES) {
        if (index + 1 === slot.limit) chain.spent = true;
      } else if (op === TAKES_WHILE) {
        if (!holds(fn(item, index), slot)) return chain.stoppedAt(slot, item);
      } else {
        result = slot.apply!(item, fn, index, slot, chain);
        if (result === SKIP) return slot.stage.emitsState ? undefined : chain.dropped(slot, item);
        if (result === STOP) return chain.stoppedAt(slot, item);
      }
      if (result === null) throw nullItem(slot.name);
      item = result;
      // A callback may have cancelled the subscription.
      if (chain.done === true) return void chain.dropped(slot.next, item);
    }
  } catch (error) {
    chain.dropped(slot, item);
    throw error;
  }
  chain.downstream.onNext(item);
}

/** Takes the cursor's items up to `end` along the plain path, and counts in each stage those that it drops. */
export function passStretch(chain: Chain, cursor: Cursor<unknown>, end: number): void {
  const { items, first, step } = cursor.indexed;
  const { first: slot, run } = chain;
  let { position } = cursor;
  while (position < end && position < cursor.end && chain.spent === false && run.pause === undefined) {
    // `itemAt`, spelled out so that the fields are read once and not after every callback.
    const item = items === undefined ? first + position * step : items[position];
    if (stopsAt(items, position, item)) break;
    position++;
    const dropper = pass(chain, item, slot);
    if (dropper !== undefined) dropper.dropped++;
  }
  cursor.position = position;
}
