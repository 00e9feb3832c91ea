import { withoutLimit } from '../../kit/lifetime.js';
import type { Outlet } from '../../kit/outlet.js';
import { CURRENT_STAGE, isPaused, spend } from '../../kit/pauses.js';
import type { StoredEntry } from '../bytes/entry.js';
import { Codec } from '../codec.js';
import { PAUSE, type Coroutine } from '../coroutine.js';
import { DiscardLog } from './discard-log.js';
import { PagePool } from './page-pool.js';
import type { SpillPlan } from './plan.js';

/** One step may call user code, so it counts as this many of the run's steps, and as more for a large entry. */
const STEP = 256;

/** Runs `cleanup` when `step` has ended in any way, and at once if there is nothing to wait for. */
export const andFinally = (
  step: Promise<void> | undefined,
  cleanup: () => Promise<void> | undefined,
): Promise<void> | undefined => (step === undefined ? cleanup() : step.finally(cleanup));

/** What an operator takes in: items, each stored as a value, or pairs, each stored as a key and a value. */
export type InputKind = 'items' | 'pairs';

/** The storage of one operator for one subscriber. */
export class Spill {
  readonly codec: Codec;
  readonly pages: PagePool;
  /** Exists only if a `doOnDiscard` is below. */
  readonly discards: DiscardLog | undefined;
  private closing: Promise<void> | undefined = undefined;

  constructor(
    readonly plan: SpillPlan,
    out: Outlet<unknown>,
    input: InputKind,
  ) {
    const codec = (this.codec = new Codec(plan.name));
    const decode = (entry: StoredEntry): unknown =>
      input === 'pairs' ? [codec.decodeKey(entry), codec.decodeValue(entry)] : codec.decodeValue(entry);
    this.pages = new PagePool(plan);
    this.discards = out.onDiscard && new DiscardLog(out, this.pages, decode);
  }

  /** Counts a step over `size` bytes, and says whether the work must `pause` before the next. */
  shouldPause(size: number): boolean {
    // Not the owner's run: a group may be read in another run than the one that stored it.
    return spend(CURRENT_STAGE, STEP + (size >> 4)) || this.pages.congested;
  }

  /** Waits for the disk and gives way to the event loop, as far as either is due. */
  *pause(): Coroutine {
    yield* this.pages.awaitWrites();
    if (isPaused(CURRENT_STAGE)) yield PAUSE;
  }

  /** Discards the items that were never passed on, and closes the file. */
  close(): Promise<void> | undefined {
    this.closing ??= andFinally(this.discards?.report(), () => this.pages.close());
    return this.discards && this.closing ? withoutLimit(this.closing) : this.closing;
  }
}
