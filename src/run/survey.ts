// How a run lists its stages. Nothing is recorded for it: the subscriptions point at each other, and are walked.

/** What a stage is waiting for: items from above, demand from below, its own work, or nothing, since it has ended. */
export type Waiting = 'source' | 'consumer' | 'work' | 'nothing';

/** One of the pieces that a stage is built of. Most stages have one. */
export interface Part {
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
export interface Tie {
  /** Set by `label`, for the stage above. */
  label?: string | undefined;
  readonly upstream?: unknown;
  /** The station that it belongs to, if it is none itself. */
  readonly owner?: unknown;
  /** Whether the stream above is one of many that its owner has made of its items. */
  readonly inner?: boolean;
  readonly closed?: boolean;
  readonly received?: number;
  readonly outstanding?: number;
}

/** A subscription that can tell of itself. */
export interface Station {
  readonly downstream: Tie;
  /** Whether its inner streams are made by a user's callback. */
  readonly flattens?: boolean;
  /** From the top down. */
  parts(): Part[];
  ties(): readonly Tie[];
}

export const stationOf = (value: unknown): Station | undefined =>
  typeof (value as Station | undefined)?.parts === 'function' ? (value as Station) : undefined;

/** A station's parts, with the label that the last has been given. */
export function partsOf(station: Station): Part[] {
  const parts = station.parts();
  const { label } = station.downstream;
  return label === undefined || parts.length === 0 ? parts : [...parts.slice(0, -1), { ...parts.at(-1)!, label }];
}

/** The stations above a tie, from the source down. With `all`, those of every input; otherwise those of the first. */
export function stationsAbove(tie: Tie, all: boolean): Station[] {
  const found = new Set<Station>();
  // A shared stream may be reached twice, and a chain may be too long for recursion.
  for (const ties = [tie]; ties.length > 0;) {
    const station = stationOf(ties.pop()!.upstream);
    if (station === undefined) continue;
    found.delete(station);
    found.add(station);
    const inputs = station.ties().filter(({ inner, upstream }) => !inner && stationOf(upstream)?.parts().length !== 0);
    ties.push(...(all ? inputs : inputs.slice(0, 1)));
  }
  return [...found].reverse();
}

/** Gathers parts into the stages that the user has written. */
export function stagesOf(parts: readonly Part[]): Part[][] {
  const stages: Part[][] = [];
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
export function titleOf(stage: readonly Part[], at: number): string {
  const { name, label } = stage.at(-1)!;
  return `stage ${at + 1} (${label === undefined ? name : `${name} ${JSON.stringify(label)}`})`;
}

/** How many items the streams that a station has made of its items are holding. */
export function heldInside(station: Station): number {
  const inners = station.ties().flatMap((tie) => (tie.inner ? stationsAbove(tie, true) : []));
  return inners.flatMap((inner) => inner.parts()).reduce((held, part) => held + part.held, 0);
}

/** What a stage waits for, going by its parts. One above that has ended or has no demand is waiting for one below. */
export function waitingOf(stage: readonly Part[]): Waiting {
  const { waitingFor } = stage.at(-1)!;
  return waitingFor === 'source' && stage.some((part) => part.waitingFor !== 'source') ? 'work' : waitingFor;
}

export function countOf(items: Iterable<unknown>): number {
  const { size, length } = items as { size?: number; length?: number };
  return size ?? length ?? [...items].length;
}
