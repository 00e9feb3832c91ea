import type { Temperature } from './temperature.js';

/** What a stage that finishes with its items later says of itself, for the stages above it that need to know. */
export interface Traits {
  /** The link on which it takes items. It passes each on as it is, unless it has a `concurrency`. */
  readonly intake?: object;
  /** It starts a task for each item, an inner stream or a call, and runs no more than this many at a time. */
  concurrency?: number;
  /** Whether the concurrency is only a default. */
  readonly adjustable?: boolean;
  /** The links that it is waiting for, and meanwhile reads no other. */
  readonly waitsFor?: () => readonly object[];
  /** How many items it is working on. */
  readonly working?: () => number;
  /** How hot the streams are that it has yet to subscribe to. */
  readonly upcoming?: () => Temperature;
  /** Set by a stage above. To be called when it has stopped reading a link, or begun to wait for one. */
  onWait?: () => void;
  /** Set by a stage above. To be called when the task for an item begins, and its result when that has ended. */
  onTask?: (item: unknown) => (() => void) | undefined;
}
