import type { Subscriber } from '../protocol/interfaces.js';
import type { Run } from '../run/run.js';
import type { Cursor } from './cursor.js';
import type { Discard } from './discards.js';

/** A Subscriber inside a pipeline: it never throws, and makes only legal requests. */
export interface Sink<T> extends Subscriber<T> {
  /** Takes a stretch of an array or a range in one call, as if by `onNext` for each item. */
  onSlice?(cursor: Cursor<T>): void;
  /** @internal */
  readonly run: Run;
  /** @internal Where discarded items go. To be read only in a run that is `watched`. */
  readonly onDiscard?: Discard | undefined;
  /** @internal What the stage above has been called. */
  label?: string | undefined;
  /** @internal The sink that its items go on to, if it is not a link. */
  readonly downstream?: object | undefined;
  /** @internal How many operators its signals go on to pass on the same stack. */
  readonly depth?: number | undefined;
}
