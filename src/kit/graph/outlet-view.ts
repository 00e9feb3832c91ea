import { countOf, heldInside, type Edge, type StageNode, type StagePart } from './graph.js';

const MOST_INPUTS = 16;

/** What an outlet keeps only in a run that is being watched. */
export class Insight {
  readonly holdings: (() => Iterable<unknown>)[] = [];
  /** The last link to each input, so that one that has ended is still seen. */
  readonly inputs = new Map<object, Edge>();

  noteInput(source: object, link: Edge): void {
    this.inputs.set(source, link);
    if (this.inputs.size > MOST_INPUTS) this.inputs.delete(this.inputs.keys().next().value!);
  }

  get held(): number {
    return this.holdings.reduce((total, items) => total + countOf(items()), 0);
  }
}

interface Stage extends StageNode {
  readonly name: string;
  readonly demand: number;
  readonly settled: boolean;
  readonly insight: Insight | undefined;
  readonly working: (() => number) | undefined;
}

/** An outlet as a part of a stage. Operators of one kind are told by the code of their `behaviour`. */
export function partOf(out: Stage, behaviour: object, queued: number): StagePart {
  const { name, settled, insight, downstream } = out;
  const asks = out.edges().some(({ inner, closed, outstanding }) => !inner && !closed && outstanding! > 0);
  const demand = settled ? 0 : out.demand;
  return {
    name,
    kind: Object.values(behaviour).join(),
    identity: out,
    emitted: downstream.received ?? 0,
    held: queued + (out.working?.() ?? 0) + (insight === undefined ? 0 : insight.held + heldInside(out)),
    demand,
    waitingFor: settled ? 'nothing' : demand === 0 ? 'consumer' : asks ? 'source' : 'work',
  };
}
