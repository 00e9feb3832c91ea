import type { Outlet } from '../../../kit/outlet.js';
import { producer } from '../../../kit/producer.js';
import type { Source } from '../../../kit/source.js';
import { emitValues } from '../spilling.js';
import type { Spill } from '../storage/spill.js';
import { TapeReader } from '../storage/tape-reader.js';
import type { Tape } from '../storage/tape.js';
import { perform } from '../work.js';

/**
 * Groups that wait to be read. They outlive the stream that emitted them, since `concatMap` and its like subscribe to
 * the last ones after that has completed. So the spill is closed only when no group is being read, and none can be.
 */
export class Shelf {
  /** The groups that are being read, and the stream that emits them. */
  private users = 0;
  private unread = 0;

  constructor(
    owner: Outlet<unknown>,
    private readonly spill: Spill,
  ) {
    this.use(owner);
  }

  offer<T>(tape: Tape): Source<T> {
    const { spill } = this;
    const { name } = spill.plan;
    let taken = false;
    this.unread++;
    return producer<T>(name, (out) => {
      if (taken) throw new Error(`${name}: a group takes only one subscriber. To share it, use publish.`);
      taken = true;
      this.unread--;
      this.use(out);
      return perform(out, emitValues(out, spill, new TapeReader(spill, tape)));
    });
  }

  private use(out: Outlet<unknown>): void {
    this.users++;
    out.onRelease(() => {
      this.users--;
      return this.closeIfIdle();
    });
  }

  private closeIfIdle(): Promise<void> | undefined {
    return this.users === 0 && this.unread === 0 ? this.spill.close() : undefined;
  }
}
