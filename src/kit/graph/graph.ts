import type { Tempered } from '../temperature.js';
import type { Traits } from '../traits.js';

// How a run lists its stages. Nothing is recorded for it: the subscriptions point at each other, and are walked.

/** What a stage is waiting for: items from above, demand from below, its own work, or nothing, since it has ended. */
export type Waiting = 'source' | 'consumer' | 'work' | 'nothing';

/** One of the pieces that a stage is built of. Most stages have one. */
export interface StagePart {
  readonly name: string;
  /** Tells two stages of one name, which repeat a kind, from two parts of one stage, which do not. */
  readonly kind: unknown;
  /** The same for as long as the run lasts. */
  readonly identity: object;
  readonly label?: string | undefined;
  readonly emitted: number;
  readonly held: number;
  readonly demand: number;
  readonly waitingFor: Waiting;
  /** Milliseconds spent in its callback, where that is being measured. */
  readonly busy?: number;
}

/** Where one subscription takes the items of another. */
export interface Edge {
  /** Set by `label`, for the stage above. */
  label?: string | undefined;
  readonly upstream?: unknown;
  /** The node that it belongs to, if it is none itself. */
  readonly owner?: unknown;
  /** Whether the stream above is one of many that its owner has made of its items. */
  readonly inner?: boolean;
  readonly closed?: boolean;
  readonly received?: number;
  readonly outstanding?: number;
  /** Its source, while a pause keeps that from being subscribed. */
  readonly upcoming?: Tempered | undefined;
}

/** A subscription that can tell of itself. */
export interface StageNode {
  readonly downstream: Edge;
  /** Has `inners` if its inner streams are made by a user's callback. */
  readonly upstreams?: { readonly inners: unknown };
  readonly traits?: Pick<Traits, 'upcoming'> | undefined;
  /** From the top down. */
  parts(): StagePart[];
  /** With `inners` false, it may leave out its inner streams, which can be many. */
  edges(inners: boolean): Iterable<Edge>;
}

export const nodeOf = (value: unknown): StageNode | undefined =>
  typeof (value as StageNode | undefined)?.parts === 'function' ? (value as StageNode) : undefined;

/** A node's parts, with the label that the last has been given. */
export function partsOf(node: StageNode): StagePart[] {
  const parts = node.parts();
  const { label } = node.downstream;
  return label === undefined || parts.length === 0 ? parts : [...parts.slice(0, -1), { ...parts.at(-1)!, label }];
}

/** The nodes above a edge, from the source down. With `all`, those of every input; otherwise those of the first. */
export function nodesAbove(edge: Edge, all: boolean): StageNode[] {
  const found = new Set<StageNode>();
  // A shared stream may be reached twice, and a chain may be too long for recursion.
  for (const edges = [edge]; edges.length > 0;) {
    const node = nodeOf(edges.pop()!.upstream);
    if (node === undefined) continue;
    found.delete(node);
    found.add(node);
    for (const input of node.edges(false)) {
      if (input.inner || nodeOf(input.upstream)?.parts().length === 0) continue;
      edges.push(input);
      if (!all) break;
    }
  }
  return [...found].reverse();
}

/** Gathers parts into the stages that the user has written. */
export function stagesOf(parts: readonly StagePart[]): StagePart[][] {
  const stages: StagePart[][] = [];
  for (const part of parts) {
    const stage = stages.at(-1);
    const last = stage?.at(-1);
    const continues = last?.name === part.name && last.label === undefined;
    if (continues && stage!.every(({ kind }) => kind !== part.kind)) stage!.push(part);
    else stages.push([part]);
  }
  return stages;
}

/** Such as `stage 3 (map "price")`. */
export function titleOf(stage: readonly StagePart[], at: number): string {
  const { name, label } = stage.at(-1)!;
  return `stage ${at + 1} (${label === undefined ? name : `${name} ${JSON.stringify(label)}`})`;
}

/** How many items the streams that a node has made of its items are holding. */
export function heldInside(node: StageNode): number {
  const inners = [...node.edges(true)].flatMap((edge) => (edge.inner ? nodesAbove(edge, true) : []));
  return inners.flatMap((inner) => inner.parts()).reduce((held, part) => held + part.held, 0);
}

/** What a stage waits for, going by its parts. One above that has ended or has no demand is waiting for one below. */
export function waitingOf(stage: readonly StagePart[]): Waiting {
  const { waitingFor } = stage.at(-1)!;
  return waitingFor === 'source' && stage.some((part) => part.waitingFor !== 'source') ? 'work' : waitingFor;
}

export function countOf(items: Iterable<unknown>): number {
  const { size, length } = items as { size?: number; length?: number };
  return size ?? length ?? [...items].length;
}
