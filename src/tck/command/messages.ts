import { BLOCKING_RULES, type Method } from '../harness/pulse.js';
import type { CommonOptions } from '../options.js';
import type { TestResult } from '../report.js';

/** What the user has asked for. */
export interface Order {
  readonly url: string;
  readonly overrides: Pick<CommonOptions, 'seed' | 'runs' | 'timeout' | 'strict' | 'profile'>;
  /** Picks the tests of the rule `text`, and those whose names match. */
  readonly only?: { readonly text: string; readonly pattern: RegExp };
}

/** What the command gives its worker. */
export interface Job extends Order {
  /** The index of the first test to run. */
  readonly from: number;
  /** Shared memory, as a worker that never yields can still be read: see `BEATS` and `CALL`. */
  readonly vitals: Int32Array;
}

/** Rises while the kit has control. */
export const BEATS = 0;
/** The index in `METHODS` of the call that has not returned yet, or -1. */
export const CALL = 1;
export const METHODS = Object.keys(BLOCKING_RULES) as Method[];

export interface Listing {
  readonly tests: readonly { readonly name: string; readonly rule: string }[];
  readonly seed: number;
  readonly timeout: number;
}

export type Message =
  | { readonly kind: 'loaded'; readonly listing: Listing }
  | { readonly kind: 'result'; readonly result: TestResult }
  | { readonly kind: 'unusable'; readonly reason: string };
