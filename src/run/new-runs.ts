import { afterStack } from './slice.js';

/** For how many milliseconds a run may go on for a caller that has just subscribed it. It may be endless. */
const LONGEST_CATCH_UP = 1000;

const paused = new Set<{ catchUp(): boolean }>();

/** Notes a run that has paused inside the call that subscribed it, for as long as that caller's stack lasts. */
export function notePausedNewcomer(run: { catchUp(): boolean }): void {
  if (paused.size === 0) afterStack(() => paused.clear());
  paused.add(run);
}

/** Whoever has just subscribed, and now pushes to a processor or moves a virtual clock, counts on being heard. */
export function letNewRunsCatchUp(): void {
  if (paused.size === 0) return;
  const runs = [...paused];
  const deadline = performance.now() + LONGEST_CATCH_UP;
  paused.clear();
  for (const run of runs) while (performance.now() < deadline && run.catchUp());
}
