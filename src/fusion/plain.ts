import type { Cursor } from '../kit/cursor.js';
import { nullItem } from '../protocol/errors.js';
import type { ChainState } from './chain-state.js';
import { COMMONEST, holds, SKIP, STOP } from './kinds.js';
import type { Slot } from './slot.js';

const [MAPS, FILTERS, FOLDS, PEEKS, SCANS, TAKES, TAKES_WHILE] = COMMONEST.keys();
const [map, , fold, peek, scan, take, takeWhile] = COMMONEST.map((kind) => kind.apply);

/**
 * The plain path: takes an item through the stages from `from` on, and then the cursor's items up to `end`. Each stage
 * counts those that it drops. Gives the stage that the last item stopped at.
 * One function does both, since the engine would not inline a second.
 */
export function pass(
  chain: ChainState,
  item: unknown,
  from: Slot | undefined,
  cursor?: Cursor<unknown>,
  end = 0,
): Slot | undefined {
  let slot = from;
  try {
    do {
      for (slot = from; slot !== undefined; slot = slot.next) {
        const { fn, op } = slot;
        const index = slot.index++;
        let result: unknown;
        if (op === MAPS) result = map(item, fn, index, slot, chain);
        else if (op === FILTERS) {
          if (!holds(fn(item, index), slot)) break;
          result = item;
        } else if (op === FOLDS) {
          fold(item, fn, index, slot, chain);
          break;
        } else if (op === PEEKS) result = peek(item, fn, index, slot, chain);
        else if (op === SCANS) result = scan(item, fn, index, slot, chain);
        else if (op === TAKES) result = take(item, fn, index, slot, chain);
        else {
          result =
            op === TAKES_WHILE ? takeWhile(item, fn, index, slot, chain) : slot.apply(item, fn, index, slot, chain);
          if (result === SKIP) break;
          if (result === STOP) return chain.stoppedAt(slot, item);
        }
        if (result === null) throw nullItem(slot.name);
        item = result;
        // A callback may have cancelled the subscription.
        if (chain.done === true) return void chain.dropped(slot.next, item);
      }
      if (slot === undefined) chain.downstream.onNext(item);
      else if (slot.folds === false) {
        slot.dropped++;
        if (chain.onDiscard !== undefined) chain.dropped(slot, item);
      }
    } while (cursor !== undefined && cursor.position < end && chain.spent === false && (item = cursor.read()) !== null);
  } catch (error) {
    if (slot !== undefined) chain.dropped(slot, item);
    throw error;
  }
  return slot;
}
