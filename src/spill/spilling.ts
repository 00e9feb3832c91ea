import type { Outlet } from '../kit/outlet.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import type { Entry } from './bytes/entry.js';
import type { Cursor } from './storage/cursor.js';
import { idOf, type ItemDecoder } from './storage/discard-log.js';
import type { Plan } from './storage/plan.js';
import { Spill } from './storage/spill.js';
import { perform, type Work } from './work.js';

/** An operator that has a spill for each subscriber, until its stream ends. */
export function spilling<T>(plan: Plan, decode: ItemDecoder, work: (out: Outlet<T>, spill: Spill) => Work): Source<T> {
  return producer<T>(plan.name, (out) => {
    const spill = new Spill(plan, out, decode);
    out.onRelease(() => spill.close());
    return perform(out, work(out, spill));
  });
}

export function* emitValues<T>(out: Outlet<T>, spill: Spill, cursor: Cursor): Work {
  while (cursor.step() || (yield* cursor.wait())) {
    while (!out.ready) yield;
    out.push(takeValue(spill, cursor.entry) as T);
  }
}

/** Decodes an entry's value in order to pass it on, after which it is not discarded. */
export function takeValue({ codec, discards }: Spill, entry: Entry): unknown {
  discards?.markPassed(idOf(entry));
  return codec.decodeValue(entry);
}
