import { countOf, type Edge, type StagePart } from '../kit/graph/graph.js';
import type { ChainState } from './chain-state.js';
import { slotsFrom } from './slot.js';
import type { Timing } from './timing.js';

/** A chain's stages, as `inspect` and the addresses of errors see them. */
export function partsOfChain({ first, downstream, done }: ChainState, timing: Timing | undefined): StagePart[] {
  const { received = 0, outstanding = Infinity } = downstream as Edge;
  const slots = slotsFrom(first);
  const demand = done ? 0 : slots.at(-1)!.stage.emitsState === 'last' ? Infinity : outstanding;
  const waitingFor = done ? 'nothing' : demand > 0 ? 'source' : 'consumer';
  return slots.map((slot) => {
    const { name, kind, label, holds } = slot.stage;
    const held = holds && !done && slot.index > 0 ? countOf(holds(slot.state as never)) : 0;
    const busy = timing?.stopwatches.get(slot)?.total;
    return { name, kind, label, identity: slot, emitted: slot.next?.index ?? received, held, demand, waitingFor, busy };
  });
}
