import type { Cursor } from '../kit/cursor.js';
import { nullItem } from '../protocol/errors.js';
import type { ChainState } from './chain-state.js';
import { COMMONEST, SKIP, STOP } from './kinds.js';
import type { Slot } from './slot.js';

const [MAPS, FILTERS, FOLDS, PEEKS, SCANS, TAKES, TAKES_WHILE] = COMMONEST.keys();
const [map, filter, fold, peek, scan, take, takeWhile] = COMMONEST.map((kind) => kind.apply);

/** The plain path: takes an item through the stages from `slot` on. Returns the one that dropped it, if any did. */
export function pass(chain: ChainState, item: unknown, slot: Slot | undefined): Slot | undefined {
  try {
    for (; slot !== undefined; slot = slot.next) {
      const { fn, op } = slot;
      const index = slot.index++;
      let result: unknown;
      if (op === MAPS) result = map(item, fn, index, slot, chain);
      else if (op === FOLDS) return void fold(item, fn, index, slot, chain);
      else if (op === PEEKS) result = peek(item, fn, index, slot, chain);
      else if (op === SCANS) result = scan(item, fn, index, slot, chain);
      else if (op === TAKES) result = take(item, fn, index, slot, chain);
      else {
        if (op === FILTERS) result = filter(item, fn, index, slot, chain);
        else if (op === TAKES_WHILE) result = takeWhile(item, fn, index, slot, chain);
        else result = slot.apply(item, fn, index, slot, chain);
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
export function passStretch(chain: ChainState, cursor: Cursor<unknown>, end: number): void {
  const { first } = chain;
  for (let item; cursor.position < end && chain.spent === false && (item = cursor.read()) !== null;) {
    const dropper = pass(chain, item, first);
    if (dropper !== undefined) dropper.dropped++;
  }
}
