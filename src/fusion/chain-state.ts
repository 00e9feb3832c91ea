import type { Sink } from '../kit/sink.js';
import type { Register } from './kinds.js';
import type { Slot } from './slot.js';

/** What the plain path and the compiled loops need of a subscription to a chain. */
export interface ChainState extends Register {
  readonly first: Slot;
  readonly downstream: Sink<unknown>;
  readonly done: boolean;
  dropped(slot: Slot | undefined, item: unknown): void;
  stoppedAt(slot: Slot, item: unknown): undefined;
}
