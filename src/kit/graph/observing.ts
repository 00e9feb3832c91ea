import type { Gauge } from '../../run/run.js';
import type { Discard } from '../discards.js';
import type { InRun } from '../pauses.js';

export type { Gauge };

/** Makes the stages that are subscribed from now on say what they hold and discard, and with `timed` where time goes. */
export function observe({ run }: InRun, timed: boolean): void {
  (run.observation ??= { timed, gauges: [] }).timed ||= timed;
}

export const isObserved = ({ run }: InRun): boolean => run.observation !== undefined;

export const isTimed = ({ run }: InRun): boolean => run.observation?.timed === true;

/** Where the discards of the stage above `sink` go. Sinks have many shapes, so only an observed run reads the field. */
export const discardsOf = (
  run: InRun['run'],
  sink: { readonly onDiscard?: Discard | undefined },
): Discard | undefined => (run.observation === undefined ? undefined : sink.onDiscard);

/** Tells the run how far one of its sources has got, for a display of progress. */
export const addGauge = ({ run }: InRun, gauge: Gauge): void => void run.observation?.gauges.push(gauge);

export const gaugesOf = ({ run }: InRun): readonly Gauge[] => run.observation?.gauges ?? [];
