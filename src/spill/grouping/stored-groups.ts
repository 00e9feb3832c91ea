import { hasRunEnded, onRunEnd } from '../../kit/lifetime.js';
import type { Outlet } from '../../kit/outlet.js';
import type { InRun } from '../../kit/pauses.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { reportUndeliverable } from '../../protocol/hooks.js';
import { runCoroutine, type Coroutine } from '../coroutine.js';
import { takeValue } from '../spilling.js';
import { EntryListReader } from '../storage/entry-list-reader.js';
import type { EntryList } from '../storage/entry-list.js';
import { scan } from '../storage/scan.js';
import { andFinally, type Spill } from '../storage/spill.js';

/** Keeps a spill open while a stream uses it, or an unread group may still be subscribed to. */
class SpillRefCount {
  unread = 0;
  private users = 0;
  private expired = false;
  private readonly unregister: () => void;

  constructor(
    owner: Outlet<unknown>,
    private readonly spill: Spill,
  ) {
    this.unregister = onRunEnd(owner, () => this.expire());
  }

  /** Keeps the spill open until `out` has ended and `cleanup` is done. */
  retainFor(out: Outlet<unknown>, cleanup?: () => Promise<void> | undefined): void {
    this.users++;
    out.onRelease(() =>
      andFinally(cleanup?.(), () => {
        this.users--;
        return this.closeIfIdle();
      }),
    );
  }

  /** Called when no more groups can be subscribed to. */
  expire(): Promise<void> | undefined {
    this.expired = true;
    return this.closeIfIdle();
  }

  private closeIfIdle(): Promise<void> | undefined {
    if (this.users > 0 || (this.unread > 0 && !this.expired)) return undefined;
    this.unregister();
    return this.spill.close();
  }
}

/** A run may never end, so the spill is also closed once all unread groups have been garbage-collected. */
const abandoned = new FinalizationRegistry<SpillRefCount>((count) => void count.expire()?.catch(reportUndeliverable));

/** Groups outlive the stream that emitted them, since `concatMap` reads the last ones after that has completed. */
export class StoredGroups {
  private readonly owner: InRun;
  private readonly refCount: SpillRefCount;

  constructor(
    owner: Outlet<unknown>,
    private readonly spill: Spill,
  ) {
    this.owner = { run: owner.run };
    this.refCount = new SpillRefCount(owner, spill);
    this.refCount.retainFor(owner);
    abandoned.register(this, this.refCount);
  }

  sourceFor<T>(list: EntryList): Source<T> {
    const { name } = this.spill.plan;
    let waiting: EntryList | undefined = list;
    this.refCount.unread++;
    return producer<T>(name, (out) => {
      if (waiting === undefined)
        throw new Error(`${name}: a group takes only one subscriber. To share it, use publish.`);
      const advice = 'Read it within, as with concatMap or for await.';
      if (hasRunEnded(this.owner)) throw new Error(`${name}: a group is read when its stream has ended. ${advice}`);
      const reader = new EntryListReader(this.spill, waiting);
      waiting = undefined;
      this.refCount.unread--;
      return runCoroutine(out, emitGroup(out, this.spill, this.refCount, reader));
    });
  }
}

function emitGroup<T>(out: Outlet<T>, spill: Spill, refCount: SpillRefCount, reader: EntryListReader): Coroutine {
  /** Whether the reader is at an entry that waits for demand. */
  let holding = false;
  // The group's own `doOnDiscard` may be one that the stream of groups does not have below it.
  const discardRest = (): Promise<void> | undefined =>
    scan(spill.pages, ...reader.unread(holding), (entry) => out.discard(takeValue(spill, entry)));
  refCount.retainFor(out, out.onDiscard && discardRest);
  function* emit(): Coroutine {
    while (reader.step() || (yield* reader.wait())) {
      for (holding = true; !out.ready;) yield;
      holding = false;
      out.push(takeValue(spill, reader.entry) as T);
    }
  }
  return emit();
}
