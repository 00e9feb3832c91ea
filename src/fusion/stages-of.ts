import { Chain } from './chain.js';
import type { Slot, Stage } from './slot.js';

/** The fused stages that a sink stands for, if it is a chain. */
export function fusedStagesOf(sink: object): Stage[] {
  const stages: Stage[] = [];
  let slot: Slot | undefined = sink instanceof Chain ? sink.first : undefined;
  for (; slot !== undefined; slot = slot.next) stages.push(slot.stage);
  return stages;
}
