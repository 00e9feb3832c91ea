import * as check from '../../protocol/checks.js';
import type { FlowableInput } from '../../sources/input.js';

export const DEFAULT_CONCURRENCY = 128;

export type FlatMapper<T, R> = (item: T, index: number) => FlowableInput<R>;

export interface DelayErrorOptions {
  /** Lets the other streams finish before failing; several errors come as one `AggregateError`. Default: false. */
  delayError?: boolean;
}

export interface PrefetchOptions {
  /** How many items to read ahead from each stream. Default: 128, and 2 for `concatMap`'s source. */
  prefetch?: number;
}

export interface JoinOptions extends DelayErrorOptions, PrefetchOptions {}

export interface MergeOptions extends JoinOptions {
  /** How many inner streams run at a time. Default: 128, and all of them for an array or after `groupBy`. */
  concurrency?: number;
}

export const DELAY_ERROR_OPTIONS = { delayError: check.flag };
export const PREFETCH_OPTIONS = { prefetch: check.limit };
export const JOIN_OPTIONS = { delayError: check.flag, prefetch: check.limit };
export const MERGE_OPTIONS = { delayError: check.flag, prefetch: check.limit, concurrency: check.limit };
