import type { Outlet } from '../kit/outlet.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import type { StoredEntry } from './bytes/entry.js';
import { runCoroutine, type Coroutine } from './coroutine.js';
import { idOf } from './storage/discard-log.js';
import type { EntryCursor } from './storage/entry-list-reader.js';
import type { SpillPlan } from './storage/plan.js';
import { Spill, type InputKind } from './storage/spill.js';

type SpillWork<T> = (out: Outlet<T>, spill: Spill) => Coroutine;

/** An operator that gets a new `Spill` for each subscriber, and closes it when the stream ends. */
export function spilling<T>(plan: SpillPlan, input: InputKind, work: SpillWork<T>): Source<T> {
  return producer<T>(plan.name, (out) => {
    const spill = new Spill(plan, out, input);
    out.onRelease(() => spill.close());
    return runCoroutine(out, work(out, spill));
  });
}

export function* emitValues<T>(out: Outlet<T>, spill: Spill, cursor: EntryCursor): Coroutine {
  while (cursor.step() || (yield* cursor.wait())) {
    while (!out.ready) yield;
    out.push(takeValue(spill, cursor.entry) as T);
  }
}

/** Decodes an entry's value in order to pass it on, after which it is not discarded. */
export function takeValue({ codec, discards }: Spill, entry: StoredEntry): unknown {
  discards?.markPassed(idOf(entry));
  return codec.decodeValue(entry);
}
