import { afterStack } from './slice.js';

// Whoever has just subscribed, and then emits an event or moves a virtual clock, counts on the run being ready for it.

/** For how many milliseconds at most new runs go on for their caller's sake. They may be endless. */
export const LONGEST_CATCH_UP = 1000;

interface NewRun {
  catchUp(): boolean;
}

/** The runs that have paused inside the call that subscribed them, for as long as that caller's stack lasts. */
const paused = new Set<NewRun>();
let spent = 0;

function forget(): void {
  paused.clear();
  spent = 0;
}

export function notePausedNewRun(run: NewRun): void {
  if (paused.size === 0) afterStack(forget);
  paused.add(run);
}

/** Resumes a new run until it is not paused, or the caller's new runs have gone on for `limit()` milliseconds in all. */
export function catchUpWithin(run: NewRun, limit: () => number): void {
  const start = performance.now() - spent;
  while (spent < limit() && run.catchUp()) spent = performance.now() - start;
}

export function letNewRunsCatchUp(): void {
  if (paused.size === 0) return;
  const runs = [...paused];
  paused.clear();
  for (const run of runs) catchUpWithin(run, () => LONGEST_CATCH_UP);
}
