import type { Publisher, Scheduler } from '../../protocol/interfaces.js';
import type { CommonOptions, ElementOptions } from '../options.js';

export type Operator<T, R> = (source: Publisher<T>) => Publisher<R>;

/** An operator that goes by the kit's scheduler. */
export type TimedOperator<T, R> = (source: Publisher<T>, context: { scheduler: Scheduler }) => Publisher<R>;

/** An item, with the milliseconds since subscription. */
export interface TimedItem<T> {
  readonly value: T;
  readonly time: number;
}

/** All that a timed model can say of an operator's output. */
export interface TimedOutput<R> {
  readonly items: readonly TimedItem<R>[];
  /** When the operator ends. Not checked by default. */
  readonly end?: number;
  /** True if it ends with an error of its own, as a timeout does. */
  readonly fails?: boolean;
}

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
  /** How many more items the operator may request than it needs to serve its demand. By default any bound will do. */
  maxReadAhead?: number;
  /** False if the operator stays subscribed when its subscriber leaves, as a cache does. */
  cancelsUpstream?: boolean;
  /** True if its subscribers share state on purpose. The default is true only where `cancelsUpstream` is false. */
  shared?: boolean;
  /** Gives the operator a scheduler that the kit drives, and makes time a part of the generated schedules. */
  virtualTime?: boolean;
  /**
   * What comes out, and when, for a subscriber that takes everything. The upstream has each item ready at its `time`
   * and completes at `end`. Times count from the subscription, at which the scheduler's clock shows `start`.
   */
  timedModel?: (items: TimedItem<T>[], end: number, start: number) => readonly TimedItem<R>[] | TimedOutput<R>;
  /** The milliseconds that matter to the operator. Default: the delays that it is seen to schedule. */
  durations?: readonly number[];
}
