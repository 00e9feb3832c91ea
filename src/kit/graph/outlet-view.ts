import type { Traits } from '../traits.js';
import { countOf, heldInside, type StageNode, type StagePart } from './graph.js';

interface ViewedOutlet extends StageNode {
  readonly name: string;
  readonly demand: number;
  readonly settled: boolean;
  readonly holdings: readonly (() => Iterable<unknown>)[] | undefined;
  readonly traits: Traits | undefined;
}

function asksForItems(out: StageNode): boolean {
  for (const { inner, closed, outstanding } of out.edges(false)) if (!inner && !closed && outstanding! > 0) return true;
  return false;
}

/**
 * An outlet as a part of a stage. Operators of one kind are told by the code of their `behaviour`.
 * What is costly is worked out only when it is read, since each error of the engine asks for its stage.
 */
export function partOf(out: ViewedOutlet, behaviour: object, queued: number): StagePart {
  const { name, settled, holdings, downstream } = out;
  const demand = settled ? 0 : out.demand;
  return {
    name,
    get kind() {
      return Object.values(behaviour).join();
    },
    identity: out,
    emitted: downstream.received ?? 0,
    get held() {
      const stored = holdings?.reduce((total, items) => total + countOf(items()), heldInside(out)) ?? 0;
      return queued + stored + (out.traits?.working?.() ?? 0);
    },
    demand,
    waitingFor: settled ? 'nothing' : demand === 0 ? 'consumer' : asksForItems(out) ? 'source' : 'work',
  };
}
