import type { Temperature } from './temperature.js';

/** What a stage declares of itself, for the stages above it. One that declares nothing may hold, drop or end at will. */
export interface Traits {
  /** The link on which it takes items, none of which it drops. Unless it has a `concurrency`, it passes each on as it is. */
  readonly intake?: object;
  /** It starts a task for each item, an inner stream or a call, and runs no more than this many at a time. */
  concurrency?: number;
  /** Whether the concurrency is only a default. */
  readonly adjustable?: boolean;
  /** Errors aside, it ends no sooner than its input. A stage with an `intake` need not say so. */
  readonly endsWithInput?: boolean;
  /** It passes on what it holds only when more items come, or the end. */
  needsInput?: boolean;
  /** Makes it take an item ahead of its tasks, where it takes none by default. Says whether it has asked for one. */
  readonly takeOneMore?: () => boolean;
  /** The links that it is waiting for, and meanwhile reads no other. */
  readonly waitsFor?: () => readonly object[];
  /** How many items it is working on. */
  readonly working?: () => number;
  /** How hot the streams are that it has yet to subscribe to. */
  upcoming?: () => Temperature;
  /** Set by a stage above. To be called when it has stopped reading a link, or begun to wait for one. */
  onWait?: () => void;
  /** Set by a stage above. To be called when the task for an item begins, and its result when that has ended. */
  onTask?: (item: unknown) => (() => void) | undefined;
  /** Set by a stage above. The outlet calls it with each item that the stage discards. */
  onDiscard?: (item: unknown) => void;
}
