import { fusedStagesOf } from '../../../fusion/stages-of.js';
import { routeFrom, stageOf } from '../../../kit/graph/route.js';
import type { Link } from '../../../kit/link.js';
import type { Branch } from './branch.js';
import type { Custody } from './custody.js';

/** The stages that time, or another stream, can end. */
const WAYS_OUT = new Set(['timeout', 'takeUntil', 'takeFor', 'amb', 'ambWith']);

/** The sinks that a branch's items pass before one that `isGoal`, if they get there. */
function wayOf(branch: Branch<unknown>, isGoal: (sink: object) => boolean): object[] | undefined {
  const route = routeFrom(branch.out?.downstream);
  const length = route.findIndex(isGoal);
  return length < 0 ? undefined : route.slice(0, length);
}

/** Whether a stream may end though its branch gets no more: by itself, or on an item that is still under way. */
function mayEndEarly(way: object[]): boolean {
  let underWay = false;
  return way.some((sink) => {
    const stage = stageOf(sink);
    if (stage === undefined) return underWay && fusedStagesOf(sink).some(({ kind }) => /\$stop|spent/.test(kind.code));
    underWay = true;
    return WAYS_OUT.has(stage.name);
  });
}

/** Whether a flattener will never take another branch, since each of its tasks waits for the end of one that starves. */
export function isSaturated({ stage, traits, tasks }: Custody, open: ReadonlySet<Branch<unknown>>): boolean {
  if (tasks.size < traits.concurrency!) return false;
  for (const { branch } of tasks) {
    const way = open.has(branch) && branch.starving && wayOf(branch, (sink) => stageOf(sink) === stage);
    if (!way || mayEndEarly(way)) return false;
  }
  return true;
}

/** A stage that has stopped reading one branch, while it waits for another that starves. */
export interface Jam {
  readonly name: string;
  readonly proved: boolean;
}

/** The jam that keeps `branch` from being read, if any. `recheck` is called if one may have come about since. */
export function jamOf(branch: Branch<unknown>, open: Iterable<Branch<unknown>>, recheck: () => void): Jam | undefined {
  for (const sink of routeFrom(branch.out!.downstream)) {
    const stage = stageOf(sink);
    const traits = stage?.traits;
    if (traits?.waitsFor === undefined) continue;
    traits.onWait = () => ((traits.onWait = undefined), recheck());
    const wanted = (sink as Link<unknown>).outstanding > 0 ? [] : traits.waitsFor();
    if (wanted.length === 0) continue;
    for (const other of open) {
      const way = other.starving && wayOf(other, (link) => wanted.includes(link));
      if (!way) continue;
      // A flattener waits for the end of a stream, and any other stage for just one item.
      const proved = traits.concurrency === undefined ? !way.some(stageOf) : !mayEndEarly(way);
      return { name: stage!.name, proved };
    }
  }
}
