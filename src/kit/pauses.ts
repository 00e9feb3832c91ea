import type { Scheduler } from '../protocol/interfaces.js';
import { currentRun, type Run } from '../run/run.js';
import { isVirtual, schedulerOr } from '../schedulers/default.js';
import { inLane } from '../schedulers/lanes.js';

export { letNewRunsCatchUp } from '../run/new-runs.js';
export { LONGEST_STRIDE } from '../run/slice.js';
export type { Run };

/** An outlet, a link or a sink. Outside the kit, its run is only passed on or compared. */
export interface InRun {
  readonly run: Run;
}

/** Stands for whichever stage is at work, for code that several runs share. */
export const CURRENT_STAGE: InRun = {
  get run() {
    return currentRun()!;
  },
};

/** Whether the stack is unwinding for a pause. Whatever would signal, request or subscribe then goes to `afterPause`. */
export const isPaused = ({ run }: InRun): boolean => run.pacer.pause !== undefined;

/** Whether the stage may signal right now: its run is the one at work, and is not paused. */
export const isActive = ({ run }: InRun): boolean => run.active;

/** Whether the run's consumer is asynchronous. */
export const isAwaited = ({ run }: InRun): boolean => run.pacer.awaited;

/** Runs `step` in the subscriber's context: at once, or in its turn when the pause is over. */
export const afterPause = ({ run }: InRun, step: () => void): void => run.defer(step);

/** Counts steps of work that have been done, and says whether the run is paused now. */
export const spend = ({ run }: InRun, steps: number): boolean => run.pacer.spend(steps);

/** Takes the steps of the oldest pause now, for a producer that will not wait. Says whether there was one. */
export const catchUp = ({ run }: InRun): boolean => run.pacer.catchUp();

/** Pauses `stage` along with `other`, which is in another run on the same stack, if that is paused. */
export const followPause = (stage: InRun, other: InRun): void => stage.run.pacer.follow(other.run.pacer);

/** Calls `task` from a promise that the stage has awaited. */
export const wake = <V>({ run }: InRun, task: (value: V) => void, value: V): void => run.wake(task, value);

/** The scheduler given, or else the default one, for the stage's own tasks. */
export function clockOf({ run }: InRun, given: Scheduler | undefined): Scheduler {
  const scheduler = schedulerOr(given);
  if (isVirtual(scheduler)) run.pacer.useVirtualTime();
  return inLane('step', scheduler);
}
