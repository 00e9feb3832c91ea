import type { Scheduler } from '../protocol/interfaces.js';
import { currentRun, type Run } from '../run/run.js';

/** An outlet, a link or a sink. */
export interface InRun {
  readonly run: Run;
}

/** Stands for whichever stage is at work, for code that several runs share. */
export const CURRENT_STAGE: InRun = {
  get run() {
    return currentRun()!;
  },
};

export const isPaused = ({ run }: InRun): boolean => run.pause !== undefined;

export const afterPause = ({ run }: InRun, step: () => void): void => run.attend(step);

export const spend = ({ run }: InRun, steps: number): boolean => run.spend(steps);

export const wake = <V>({ run }: InRun, task: (value: V) => void, value: V): void => run.wake(task, value);

export const clockOf = ({ run }: InRun, scheduler: Scheduler | undefined): Scheduler => run.clock(scheduler);
