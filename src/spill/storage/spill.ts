import { CURRENT_STAGE, isPaused, spend } from '../../kit/pauses.js';
import { Codec } from '../codec.js';
import { PAUSE, type Work } from '../work.js';
import { Pages } from './pages.js';
import type { Plan } from './plan.js';

/** A step may call the user's code, so it counts as many of the run's cheap ones, and as more for a large entry. */
const STEP = 256;

/** What one subscriber's operator stores its items with. */
export class Spill {
  readonly codec: Codec;
  readonly pages: Pages;

  constructor(readonly plan: Plan) {
    this.codec = new Codec(plan.name);
    this.pages = new Pages(plan);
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

  close(): Promise<void> | undefined {
    return this.pages.close();
  }
}
