import type { Publisher } from '../../protocol/interfaces.js';
import type { CommonOptions, ElementOptions } from '../options.js';

export type Operator<T, R> = (source: Publisher<T>) => Publisher<R>;

export interface OperatorOptions<T = number, R = unknown> extends CommonOptions, ElementOptions<T> {
  /**
   * The items to expect from an upstream that gives `items` and completes. If it throws, the operator must fail.
   * Leave it out where the output depends on timing or demand.
   */
  model?: (items: T[]) => readonly R[];
  /** For an operator that recovers: the items to expect, before `onComplete`, when the upstream fails after `items`. */
  errorModel?: (items: T[], error: Error) => readonly R[];
  /** False if the items may come in any order. */
  ordered?: boolean;
  /** True if all of the model's items must come before an upstream's error. By default the last ones may be lost. */
  drainsBeforeError?: boolean;
  /** How many more items the operator may request than it needs to serve its demand. Not checked by default. */
  maxReadAhead?: number;
  /** False if the operator stays subscribed when its subscriber leaves, as a cache does. */
  cancelsUpstream?: boolean;
}
