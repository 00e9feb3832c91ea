import { BLOCKING_RULES, type Method } from '../harness/heartbeat.js';
import type { CommonOptions } from '../options.js';
import type { TestResult } from '../report.js';

export interface VerifyRequest {
  readonly url: string;
  readonly overrides: Pick<CommonOptions, 'seed' | 'runs' | 'timeout' | 'strict' | 'profile'>;
  /** Picks the tests of the rule `text`, and those whose names match. */
  readonly only?: { readonly text: string; readonly pattern: RegExp };
}

export interface WorkerInput extends VerifyRequest {
  /** The index of the first test to run. */
  readonly from: number;
  /** Shared memory, which can be read even while the worker is blocked. Its slots are `BEATS` and `CALL`. */
  readonly liveness: Int32Array;
}

/** Rises while the kit has control. */
export const BEATS = 0;
/** The index in `METHODS` of the call that has not returned yet, or -1. */
export const CALL = 1;
export const METHODS = Object.keys(BLOCKING_RULES) as Method[];

export interface TestList {
  readonly tests: readonly { readonly name: string; readonly rule: string }[];
  readonly seed: number;
  readonly timeout: number;
}

export type Message =
  | { readonly kind: 'loaded'; readonly listing: TestList }
  | { readonly kind: 'result'; readonly result: TestResult }
  | { readonly kind: 'unusable'; readonly reason: string };
