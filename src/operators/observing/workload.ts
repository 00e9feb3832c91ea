import { Link } from '../../kit/link.js';
import type { Run } from '../../run/run.js';
import { gapFor, Stopwatch } from '../../run/stopwatch.js';
import type { Station } from '../../run/survey.js';

/** Milliseconds, by the identity of a part. */
export type Times = Map<object, number>;

/** How long each station has taken over its items. That includes the stations below, to which it has passed them. */
const stopwatches = new WeakMap<Station, Stopwatch>();
const timedLinks = new WeakSet<object>();

/** Times the inputs of those stations that do not time their callbacks themselves, as a fused chain does. */
export function timeInputs(stations: readonly Station[], run: Run): void {
  for (const station of stations) {
    for (const link of station.ties()) {
      if (!(link instanceof Link) || link.inner || link.run !== run || timedLinks.has(link)) continue;
      if (!stopwatches.has(station)) stopwatches.set(station, new Stopwatch());
      timedLinks.add(link);
      link.onNext = sampled(stopwatches.get(station)!, link.onNext.bind(link));
    }
  }
}

/** `take`, with a few of its calls timed. */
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

/** What the stopwatches show now. */
export function totalsOf(stations: readonly Station[]): Times {
  const totals: Times = new Map();
  for (const station of stations) {
    for (const { identity, busy = 0 } of station.parts()) totals.set(identity, busy);
    if (stopwatches.has(station)) totals.set(station, stopwatches.get(station)!.total);
  }
  return totals;
}

/** The time that each part has taken by itself between two totals. The stations are listed from the source down. */
export function ownTimes(stations: readonly Station[], before: Times, now: Times): Times {
  const own: Times = new Map([...now].map(([identity, total]) => [identity, total - (before.get(identity) ?? 0)]));
  const timesBelow = new Map<unknown, number>();
  for (const station of stations.toReversed()) {
    const below = timesBelow.get(station) ?? 0;
    if (stopwatches.has(station)) own.set(station, Math.max(0, own.get(station)! - below));
    const here = station.parts().reduce((total, { identity }) => total + (own.get(identity) ?? 0), 0);
    for (const { upstream } of station.ties()) timesBelow.set(upstream, here + below);
  }
  return own;
}
