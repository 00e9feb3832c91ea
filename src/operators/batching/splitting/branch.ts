import { Queue } from '../../../collections/queue.js';
import type { Claim } from '../../../kit/discards.js';
import { Outlet } from '../../../kit/outlet.js';
import { followPause, isAwaited, isPaused } from '../../../kit/pauses.js';
import { ownSource, Source, type Sink } from '../../../kit/source.js';
import { COMPLETED, failure, type Ending } from '../../../protocol/ending.js';

/** What a branch tells the splitter that feeds it. */
export interface Trunk<T> {
  readonly out: Outlet<unknown>;
  /** The branches that are still being fed. */
  readonly openBranches: Set<Branch<T>>;
  /** The branches whose items count against the read-ahead. */
  readonly holders: Set<Branch<T>>;
  /** The open branches that are in hand, and have no subscriber yet. */
  readonly awaited: Set<Branch<T>>;
  held: number;
  /** How many open branches have a subscriber. */
  listening: number;
  drop(item: T, reader?: Outlet<T>): void;
  supply(): void;
  reconsider(): void;
  subscribed(branch: Branch<T>): void;
}

/** A window or a group: a stream for one subscriber, which holds its items until they are wanted. */
export class Branch<T> extends Source<T> {
  /** Whether the branch takes items. One that was abandoned still does, and drops them. */
  open = true;
  /** How many stages below have it in hand, or something made of it, and so may yet subscribe to it. */
  hands = 0;
  /** Set where idle groups are evicted. */
  lastItemAt = 0;
  /** Called when the subscriber cancels an open branch. */
  onCancel: (() => void) | undefined = undefined;
  out: Outlet<T> | undefined = undefined;
  private readonly items = new Queue<T>();
  /** One for each item, where items are accounted for and may be in other branches too. */
  private claims: Queue<Claim<T>> | undefined = undefined;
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
    return this.open && this.items.size === 0 && this.out?.ready === true;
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
    this.trunk.subscribed(this);
    const behaviour = { pull: () => this.pull(out), cancel: () => this.cancelled() };
    out.open(behaviour);
    out.begin(behaviour);
  }

  push(item: T, claim?: Claim<T>): void {
    if (this.ending !== undefined) return claim ? undefined : this.trunk.drop(item);
    if (this.items.size === 0 && this.out?.ready) this.out.push(claim ? claim.pass() : item);
    else this.hold(item, claim);
    this.keepStep();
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
    this.keepStep();
  }

  takeInHand(): void {
    this.hands++;
    if (this.open && !this.subscribed) this.trunk.awaited.add(this);
  }

  letGo(): void {
    if (--this.hands === 0) this.trunk.awaited.delete(this);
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

  private hold(item: T, claim: Claim<T> | undefined): void {
    this.items.push(item);
    if (claim !== undefined) (this.claims ??= new Queue()).push(claim.hold());
    if (this.counted) this.trunk.held++;
    if (this.counted && this.items.size === 1) this.trunk.holders.add(this);
    this.out?.drain();
  }

  /** A subscriber in another run may have paused, and the source must not get ahead of what that has put off. */
  private keepStep(): void {
    const { out, trunk } = this;
    if (out !== undefined && isPaused(out) && isAwaited(trunk.out)) followPause(trunk.out, out);
  }

  private pull(out: Outlet<T>): void {
    while (this.items.size > 0 && out.ready) {
      const item = this.items.shift();
      this.claims?.shift().pass();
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
    while (this.items.size > 0) {
      const item = this.items.shift();
      if (this.claims === undefined) this.trunk.drop(item, this.out);
      else this.claims.shift().letGo();
    }
  }
}

/** The window or group that an item is, if it is one. */
export function branchOf(item: unknown): Branch<unknown> | undefined {
  const source = typeof item === 'object' && ownSource(item!);
  return source instanceof Branch ? source : undefined;
}
