import type { Scheduler } from '../protocol/interfaces.js';

/** The key under which a limited scheduler keeps its ways in for a pipeline's own tasks. */
export const LANES = Symbol('millrace.lanes');

/** A task either holds its place for as long as a stream runs, or is one step of a stream. */
export type Lane = 'stream' | 'step';

export type Laned = Scheduler & { [LANES]?: Record<Lane, Scheduler> };

export const inLane = (lane: Lane, scheduler: Laned): Scheduler => scheduler[LANES]?.[lane] ?? scheduler;
