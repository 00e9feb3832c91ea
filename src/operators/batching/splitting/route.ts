import { Chain } from '../../../fusion/chain.js';
import type { Slot, Stage } from '../../../fusion/slot.js';
import { Link } from '../../../kit/link.js';
import { Outlet } from '../../../kit/outlet.js';

/** The stage that a link leads into. */
export function stageOf(sink: object): Outlet<unknown> | undefined {
  return sink instanceof Link && sink.owner instanceof Outlet ? sink.owner : undefined;
}

/** The sinks that an item given to `sink` goes on to, as far as they are the library's own and in one run. */
export function routeFrom(sink: object | undefined): object[] {
  const route: object[] = [];
  for (; sink !== undefined; sink = ((stageOf(sink) ?? sink) as { downstream?: object }).downstream) route.push(sink);
  return route;
}

export function fusedStagesOf(sink: object): Stage[] {
  const stages: Stage[] = [];
  let slot: Slot | undefined = sink instanceof Chain ? sink.first : undefined;
  for (; slot !== undefined; slot = slot.next) stages.push(slot.stage);
  return stages;
}
