import { compile, type Loops } from './compile.js';
import type { Stage } from './slot.js';

/** When compiling pays. Tests lower these to move the switch. */
export const tuning = {
  /** A chain reports to its profile after this many items, so that short streams never pay for the look-up. */
  sample: 256,
  /** A profile is compiled after this many. */
  hot: 8192,
};

const MOST_PROFILES = 512;

/** What is known of all chains that were built by the same code. */
export interface Profile {
  items: number;
  loops: Loops | undefined;
}

const profiles = new Map<string, Profile>();

/**
 * Finds the profile by the text of the stages and their callbacks. That text is only a key: a pipeline built
 * anew for each request finds its loop again, and pipelines with other callbacks do not slow it down.
 */
export function profileOf(stages: readonly Stage[]): Profile {
  const key = stages.map(({ kind, fn, createFn }) => kind.code + textOf(fn ?? createFn)).join('\n');
  const profile = profiles.get(key) ?? { items: 0, loops: undefined };
  // A Map keeps its order of insertion, so the first key is the one least recently used.
  profiles.delete(key);
  profiles.set(key, profile);
  if (profiles.size > MOST_PROFILES) profiles.delete(profiles.keys().next().value as string);
  return profile;
}

/** Adds a sample of items to the profile, and gives its loops once it is hot. */
export function heat(profile: Profile, stages: readonly Stage[]): Loops | undefined {
  profile.items += tuning.sample;
  if (profile.items >= tuning.hot) profile.loops ??= compile(stages.map((stage) => stage.kind));
  return profile.loops;
}

const textOf = (fn: unknown): string => (fn === undefined ? '' : Function.prototype.toString.call(fn));
