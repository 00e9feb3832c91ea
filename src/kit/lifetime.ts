import type { Subscription } from '../protocol/interfaces.js';
import { Closing } from '../run/closing.js';
import type { RunCleanup } from '../run/lifetime.js';
import type { InRun } from './pauses.js';

export { withoutLimit } from '../run/closing.js';
export type { Closing };

/** Runs `cleanup` when the run's consumer has finished, unless the function that is returned has been called. */
export const onRunEnd = ({ run }: InRun, cleanup: RunCleanup): (() => void) => run.lifetime.onEnd(cleanup);

export const hasRunEnded = ({ run }: InRun): boolean => run.lifetime.ended;

/** Whether anybody would notice that the run waits for work under way. */
export const hasGrace = ({ run }: InRun): boolean => run.grace > 0;

/** Cancels, and gives the clean-ups that this has begun. The stage waits for them, or hands them over. */
export const cancelUpstream = ({ run }: InRun, upstream: Subscription): Closing | undefined =>
  Closing.collect(run, upstream.cancel.bind(upstream));
