import { hasRunEnded } from '../../kit/lifetime.js';
import type { Outlet } from '../../kit/outlet.js';
import type { InRun } from '../../kit/pauses.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { reportUndeliverable } from '../../protocol/hooks.js';
import { takeValue } from '../spilling.js';
import { scan } from '../storage/scan.js';
import type { Spill } from '../storage/spill.js';
import { TapeReader } from '../storage/tape-reader.js';
import type { Tape } from '../storage/tape.js';
import { perform, type Work } from '../work.js';
import { Lease } from './lease.js';

/** A run may never end, so the file is also closed when the last of the groups that were skipped has been collected. */
const abandoned = new FinalizationRegistry<Lease>((lease) => void lease.expire()?.catch(reportUndeliverable));

/**
 * Groups that wait to be read. They outlive the stream that emitted them, since `concatMap` and its like subscribe to
 * the last ones after that has completed.
 */
export class Shelf {
  private readonly owner: InRun;
  private readonly lease: Lease;

  constructor(
    owner: Outlet<unknown>,
    private readonly spill: Spill,
  ) {
    this.owner = { run: owner.run };
    this.lease = new Lease(owner, spill);
    this.lease.holdFor(owner);
    abandoned.register(this, this.lease);
  }

  offer<T>(tape: Tape): Source<T> {
    const { name } = this.spill.plan;
    let waiting: Tape | undefined = tape;
    this.lease.unread++;
    return producer<T>(name, (out) => {
      if (waiting === undefined)
        throw new Error(`${name}: a group takes only one subscriber. To share it, use publish.`);
      if (hasRunEnded(this.owner)) {
        throw new Error(
          `${name}: a group is read when its stream has ended. Read it within, as with concatMap or for await.`,
        );
      }
      const reader = new TapeReader(this.spill, waiting);
      waiting = undefined;
      this.lease.unread--;
      return perform(out, emitGroup(out, this.spill, this.lease, reader));
    });
  }
}

function emitGroup<T>(out: Outlet<T>, spill: Spill, lease: Lease, reader: TapeReader): Work {
  /** Whether the reader is at an entry that waits for demand. */
  let holding = false;
  // The group's own `doOnDiscard` may be one that the stream of groups does not have below it.
  const discardRest = (): Promise<void> | undefined =>
    scan(spill.pages, ...reader.unread(holding), (entry) => out.discard(takeValue(spill, entry)));
  lease.holdFor(out, out.onDiscard && discardRest);
  function* emit(): Work {
    while (reader.step() || (yield* reader.wait())) {
      for (holding = true; !out.ready;) yield;
      holding = false;
      out.push(takeValue(spill, reader.entry) as T);
    }
  }
  return emit();
}
