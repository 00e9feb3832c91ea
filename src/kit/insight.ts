import { countOf, heldInside, type Part, type Station, type Tie } from '../run/survey.js';

const MOST_INPUTS = 16;

/** What an outlet keeps only in a run that is being watched. */
export class Insight {
  readonly holdings: (() => Iterable<unknown>)[] = [];
  /** The last link to each input, so that one that has ended is still seen. */
  readonly inputs = new Map<object, Tie>();

  noteInput(source: object, link: Tie): void {
    this.inputs.set(source, link);
    if (this.inputs.size > MOST_INPUTS) this.inputs.delete(this.inputs.keys().next().value!);
  }

  get held(): number {
    return this.holdings.reduce((total, items) => total + countOf(items()), 0);
  }
}

interface Stage extends Station {
  readonly name: string;
  readonly demand: number;
  readonly settled: boolean;
  readonly insight: Insight | undefined;
  readonly working: (() => number) | undefined;
}

/** An outlet as a part of a stage. Operators of one kind are told by the code of their `behaviour`. */
export function partOf(out: Stage, behaviour: object, queued: number): Part {
  const { name, settled, insight, downstream } = out;
  const asks = out.ties().some(({ inner, closed, outstanding }) => !inner && !closed && outstanding! > 0);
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
