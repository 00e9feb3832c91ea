import type { Scheduler } from '../protocol/interfaces.js';

/** The key under which a limited scheduler keeps its ways in for a pipeline's own tasks. */
export const LANES = Symbol('millrace.lanes');

/** For the steps of a stream; or for streams that hold their places until they end, within so many others that do. */
export type Lane = 'step' | number;

export type Laned = Scheduler & { [LANES]?: (lane: Lane) => Scheduler };

export const inLane = (lane: Lane, scheduler: Laned): Scheduler => scheduler[LANES]?.(lane) ?? scheduler;
