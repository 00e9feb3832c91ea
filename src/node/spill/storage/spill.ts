import { Codec } from '../codec.js';
import type { Work } from '../work.js';
import { Pace } from './pace.js';
import { Pages } from './pages.js';
import type { Plan } from './plan.js';

/** What one subscriber's operator stores its items with. */
export class Spill {
  readonly codec: Codec;
  readonly pages: Pages;
  private readonly pace = new Pace();

  constructor(readonly plan: Plan) {
    this.codec = new Codec(plan.name);
    this.pages = new Pages(plan);
  }

  /** Counts a step over `size` bytes, and says whether the work must `rest` before the next. */
  isTired(size: number): boolean {
    return this.pace.step(size) || this.pages.congested;
  }

  /** Waits for the disk and gives way to the event loop, as far as either is due. */
  *rest(): Work {
    yield* this.pages.catchUp();
    if (this.pace.spent) yield this.pace.pause();
  }

  close(): Promise<void> {
    return this.pages.close();
  }
}
