import type { Outlet } from '../../kit/outlet.js';
import { CURRENT_STAGE, isPaused, spend } from '../../kit/pauses.js';
import { Codec } from '../codec.js';
import { PAUSE, type Work } from '../work.js';
import { DiscardLog, type ItemDecoder } from './discard-log.js';
import { Pages } from './pages.js';
import type { Plan } from './plan.js';

/** A step may call the user's code, so it counts as many of the run's cheap ones, and as more for a large entry. */
const STEP = 256;

/** Runs `cleanup` when `step` has ended in any way, and at once if there is nothing to wait for. */
export const after = (
  step: Promise<void> | undefined,
  cleanup: () => Promise<void> | undefined,
): Promise<void> | undefined => (step === undefined ? cleanup() : step.finally(cleanup));

/** What one subscriber's operator stores its items with. */
export class Spill {
  readonly codec: Codec;
  readonly pages: Pages;
  /** Only if a `doOnDiscard` is below. */
  readonly discards: DiscardLog | undefined;
  private closing: Promise<void> | undefined = undefined;

  constructor(
    readonly plan: Plan,
    out: Outlet<unknown>,
    decode: ItemDecoder,
  ) {
    this.codec = new Codec(plan.name);
    this.pages = new Pages(plan);
    this.discards = out.onDiscard && new DiscardLog(out, this, decode);
  }

  /** Counts a step over `size` bytes, and says whether the work must `rest` before the next. */
  isTired(size: number): boolean {
    // A group may be read in another run than the one that stored it.
    return spend(CURRENT_STAGE, STEP + (size >> 4)) || this.pages.congested;
  }

  /** Waits for the disk and gives way to the event loop, as far as either is due. */
  *rest(): Work {
    yield* this.pages.catchUp();
    if (isPaused(CURRENT_STAGE)) yield PAUSE;
  }

  /** Discards the items that were never passed on, and closes the file. */
  close(): Promise<void> | undefined {
    return (this.closing ??= after(this.discards?.report(), () => this.pages.close()));
  }
}
