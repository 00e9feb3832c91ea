import type { Gauge } from '../../run/run.js';
import type { InRun } from '../pauses.js';

export type { Gauge };

export const addGauge = ({ run }: InRun, gauge: Gauge): void => run.measure(gauge);

export const gaugesOf = ({ run }: InRun): readonly Gauge[] => run.gauges ?? [];
