import { catchUpWithin, LONGEST_CATCH_UP } from '../../run/new-runs.js';
import { slicing } from '../../run/slice.js';
import type { InRun } from '../pauses.js';
import { temperatureOf, type Temperature } from '../temperature.js';
import { nodeOf, type Edge } from './graph.js';

/** For how many milliseconds a new run goes on without a pause, by the hottest stream that it has yet to subscribe to. */
const LIMITS: Record<Temperature, number> = { cold: 0, unknown: 100, hot: LONGEST_CATCH_UP };

function limitAbove(last: Edge): number {
  let limit = 0;
  const edges = new Set([last]);
  for (const { upcoming, upstream } of edges) {
    const node = nodeOf(upstream);
    limit = Math.max(limit, LIMITS[upcoming ? temperatureOf(upcoming) : (node?.traits?.upcoming?.() ?? 'cold')]);
    for (const edge of node?.edges(true) ?? []) edges.add(edge);
  }
  return limit;
}

/** Lets a run that has paused in the call that subscribed it reach its hot sources, or their next events would be lost. */
export function reachHotSources(consumer: Edge & InRun): void {
  if (!slicing.forced) catchUpWithin(consumer.run.pacer, () => limitAbove(consumer));
}
