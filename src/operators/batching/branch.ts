import { COMPLETED, failure, type Ending } from '../../kit/ending.js';
import { Outlet } from '../../kit/outlet.js';
import { Queue } from '../../kit/queue.js';
import { Source, type Sink } from '../../kit/source.js';

/** What a branch tells the splitter that feeds it. */
export interface Trunk<T> {
  /** The branches that are still being fed. */
  readonly openBranches: Set<Branch<T>>;
  /** The branches whose items count against the read-ahead. */
  readonly holders: Set<Branch<T>>;
  /** The open branches that are claimed, and have no subscriber yet. */
  readonly awaited: Set<Branch<T>>;
  held: number;
  /** How many open branches have a subscriber. */
  listening: number;
  drop(item: T): void;
  supply(): void;
  reconsider(): void;
}

/** A window or a group: a stream for one subscriber, which holds its items until they are wanted. */
export class Branch<T> extends Source<T> {
  /** Whether the branch takes items. One that was abandoned still does, and drops them. */
  open = true;
  /** Whether a stream that was made for the branch is running, and so may yet subscribe to it. */
  claimed = false;
  /** Set where idle groups are evicted. */
  lastItemAt = 0;
  /** Called when the subscriber cancels an open branch. */
  onCancel: (() => void) | undefined = undefined;
  /** Set by a consumer that reads branches in order: whether this one must wait for an earlier one that is starving. */
  stuck: (() => boolean) | undefined = undefined;
  private readonly items = new Queue<T>();
  private out: Outlet<T> | undefined = undefined;
  private ending: Ending | undefined = undefined;
  private counted = true;

  constructor(
    readonly name: string,
    private readonly trunk: Trunk<T>,
  ) {
    super();
    trunk.openBranches.add(this);
  }

  get subscribed(): boolean {
    return this.out !== undefined;
  }

  /** Whether its subscriber is waiting for an item that has yet to come from the source. */
  get starving(): boolean {
    return this.open && this.items.size === 0 && this.subscribed && this.out!.demand > 0;
  }

  attach(sink: Sink<T>): void {
    const out = new Outlet(this.name, sink);
    if (this.subscribed) {
      out.open();
      return out.error(
        new Error(`${this.name}: a window or group takes only one subscriber. To share it, use publish.`),
      );
    }
    this.out = out;
    this.trunk.awaited.delete(this);
    if (this.open) this.trunk.listening++;
    const behaviour = { pull: () => this.pull(out), cancel: () => this.cancelled() };
    out.open(behaviour);
    out.begin(behaviour);
  }

  push(item: T): void {
    if (this.ending !== undefined) return this.trunk.drop(item);
    if (this.items.size === 0 && this.out?.ready) return this.out.push(item);
    this.items.push(item);
    if (this.counted) this.trunk.held++;
    if (this.counted && this.items.size === 1) this.trunk.holders.add(this);
    this.out?.drain();
  }

  /** Ends the branch, behind the items that it holds. */
  close(ending = COMPLETED): void {
    if (!this.open) return;
    this.open = false;
    this.ending ??= ending;
    this.trunk.openBranches.delete(this);
    this.trunk.awaited.delete(this);
    if (this.subscribed) this.trunk.listening--;
    this.out?.drain();
  }

  claim(): void {
    this.claimed = true;
    if (this.open && !this.subscribed) this.trunk.awaited.add(this);
  }

  unclaim(): void {
    this.claimed = false;
    this.trunk.awaited.delete(this);
    this.trunk.reconsider();
  }

  /** Stops holding up the source, and keeps the items. */
  uncount(): void {
    if (this.counted) this.trunk.held -= this.items.size;
    this.counted = false;
    this.trunk.holders.delete(this);
  }

  /** Stops holding up the source, and drops the items, so a late subscriber gets `error`. */
  abandon(error: Error): void {
    this.uncount();
    this.ending = failure(error);
    this.dropItems();
  }

  private pull(out: Outlet<T>): void {
    while (this.items.size > 0 && out.ready) {
      const item = this.items.shift();
      if (this.counted) this.trunk.held--;
      if (this.items.size === 0) this.trunk.holders.delete(this);
      out.push(item);
    }
    if (this.items.size === 0 && this.ending !== undefined && !out.closed) {
      this.close();
      out.end(this.ending);
    }
    this.trunk.supply();
  }

  private cancelled(): void {
    if (this.open) this.onCancel?.();
    this.close();
    this.uncount();
    this.dropItems();
    this.trunk.reconsider();
  }

  private dropItems(): void {
    while (this.items.size > 0) this.trunk.drop(this.items.shift());
  }
}
