import type { Outlet } from '../kit/outlet.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import type { Cursor } from './storage/cursor.js';
import type { Plan } from './storage/plan.js';
import { Spill } from './storage/spill.js';
import { perform, type Work } from './work.js';

/** An operator that has a spill for each subscriber, until its stream ends. */
export function spilling<T>(plan: Plan, work: (out: Outlet<T>, spill: Spill) => Work): Source<T> {
  return producer<T>(plan.name, (out) => {
    const spill = new Spill(plan);
    out.onRelease(() => spill.close());
    return perform(out, work(out, spill));
  });
}

export function* emitValues<T>(out: Outlet<T>, { codec }: Spill, cursor: Cursor): Work {
  while (cursor.step() || (yield* cursor.wait())) {
    while (!out.ready) yield;
    out.push(codec.decodeValue(cursor.entry) as T);
  }
}
