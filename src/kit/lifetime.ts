import type { InRun } from './pauses.js';

export const onRunEnd = ({ run }: InRun, cleanup: (succeeded: boolean) => unknown): (() => void) =>
  run.onEnd(() => cleanup(run.succeeded));

export const hasRunEnded = ({ run }: InRun): boolean => run.consumer === undefined;
