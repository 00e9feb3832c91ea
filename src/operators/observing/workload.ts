import type { StageNode } from '../../kit/graph/graph.js';
import { gapFor, Stopwatch } from '../../kit/graph/stopwatch.js';
import { Link } from '../../kit/link.js';
import type { Run } from '../../kit/pauses.js';

/** Milliseconds, by the identity of a part. */
export type Times = Map<object, number>;

/** How long each node has taken over its items. That includes the nodes below, to which it has passed them. */
const stopwatches = new WeakMap<StageNode, Stopwatch>();
const timedLinks = new WeakSet<object>();

/** Times the inputs of those nodes that do not time their callbacks themselves, as a fused chain does. */
export function timeInputs(nodes: readonly StageNode[], run: Run): void {
  for (const node of nodes) {
    for (const link of node.edges(false)) {
      if (!(link instanceof Link) || link.inner || link.run !== run || timedLinks.has(link)) continue;
      if (!stopwatches.has(node)) stopwatches.set(node, new Stopwatch());
      timedLinks.add(link);
      link.onNext = sampled(stopwatches.get(node)!, link.onNext.bind(link));
    }
  }
}

/** Wraps an item handler so that a sample of its calls is timed. */
function sampled<T>(stopwatch: Stopwatch, take: (item: T) => void): (item: T) => void {
  let gap = 1;
  let untimed = 0;
  return (item) => {
    if (++untimed < gap) return take(item);
    untimed = 0;
    stopwatch.time(gap, take.bind(undefined, item));
    gap = Math.min(2 * gap, gapFor(stopwatch.latest));
  };
}

/** The busy time so far of each node and of each of its parts. */
export function totalsOf(nodes: readonly StageNode[]): Times {
  const totals: Times = new Map();
  for (const node of nodes) {
    for (const { identity, busy = 0 } of node.parts()) totals.set(identity, busy);
    if (stopwatches.has(node)) totals.set(node, stopwatches.get(node)!.total);
  }
  return totals;
}

/** The time that each part has taken by itself between two totals. The nodes are listed from the source down. */
export function ownTimes(nodes: readonly StageNode[], before: Times, now: Times): Times {
  const own: Times = new Map([...now].map(([identity, total]) => [identity, total - (before.get(identity) ?? 0)]));
  const timesBelow = new Map<unknown, number>();
  for (const node of nodes.toReversed()) {
    const below = timesBelow.get(node) ?? 0;
    if (stopwatches.has(node)) own.set(node, Math.max(0, own.get(node)! - below));
    const here = node.parts().reduce((total, { identity }) => total + (own.get(identity) ?? 0), 0);
    for (const { upstream } of node.edges(false)) timesBelow.set(upstream, here + below);
  }
  return own;
}
