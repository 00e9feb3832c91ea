import { LinkedList, listNode, type ListNode } from '../../../collections/linked-list.js';
import { Queue } from '../../../collections/queue.js';
import { watchResult } from '../../../kit/callbacks.js';
import type { Claim } from '../../../kit/discards.js';
import { COMPLETED, failure, type Ending } from '../../../kit/ending.js';
import { DEFAULT_PREFETCH } from '../../../kit/inlet.js';
import { Outlet } from '../../../kit/outlet.js';
import type { DropOptions } from '../../../kit/overflow.js';
import { followPause, isAwaited, isPaused } from '../../../kit/pauses.js';
import { scope } from '../../../kit/scope.js';
import { ownSource, Source, type Sink } from '../../../kit/source.js';
import { AbortError } from '../../../protocol/errors.js';
import type { TimeOptions } from '../../../schedulers/default.js';
import type { PrefetchOptions } from '../../flattening/options.js';
import { subscribedTooLate } from './messages.js';

export interface SplitOptions<T> extends PrefetchOptions, TimeOptions, DropOptions<T> {}

export interface SplitPlan<T> extends SplitOptions<T> {
  /** How many branches hold each item. */
  readonly overlap?: number;
  /** Whether all branches may stay open to the end, so that a `flatMap` must take them all. */
  readonly needsAll?: boolean;
  /** Whether a branch can end while the source is held up, so that waiting for that is no deadlock. */
  readonly expires?: boolean;
  /** Whether a branch has a greatest size, so that all its items can be kept for a late subscriber. */
  readonly sized?: boolean;
  /** Whether time or another stream can end all branches. */
  readonly endsEarly?: boolean;
}

/** Branches that hold items, in the order in which they came to, and how many items that makes. */
export class BranchList extends LinkedList<Branch> {
  items = 0;
}

/** A stage below a splitter that has taken a branch, and does not say whether it will pass it on. */
export interface PossibleHolder {
  readonly stage: Outlet<unknown>;
  readonly ended: boolean;
  /** How many branches name it as their `possibleHolder`. */
  possiblyHeld: number;
}

/** The state of a splitter that its branches keep up to date. */
export abstract class BranchOwner {
  readonly openBranches = new Set<Branch>();
  /** The open branches that have no subscriber, and that a stage below holds or may hold. */
  readonly awaited = new Set<Branch>();
  /** The read-ahead is in branches that have a subscriber, in those that a stage below holds, and in the others. */
  readonly subscribed = new BranchList();
  readonly claimed = new BranchList();
  readonly unclaimed = new BranchList();
  /** Outside the read-ahead: the open branches of no greatest size that a stage below may still be holding. */
  readonly reserve = new BranchList();
  /** How many open branches have a subscriber. */
  listening = 0;
  /** Owns the upstream and any timers, since these outlast a cancel of `out`. Ending it ends everything. */
  readonly scope: Outlet<never>;
  protected readonly prefetch: number;
  private lateError: Error | undefined = undefined;

  constructor(
    readonly out: Outlet<unknown>,
    readonly plan: SplitPlan<never>,
  ) {
    this.scope = scope(out.name, out, (ending) => this.end(ending));
    this.prefetch = plan.prefetch ?? DEFAULT_PREFETCH;
  }

  get held(): number {
    return this.subscribed.items + this.claimed.items + this.unclaimed.items;
  }

  get full(): boolean {
    return this.held >= this.prefetch;
  }

  get tooLate(): Error {
    return (this.lateError ??= subscribedTooLate(this.out.name));
  }

  drop(item: unknown, reader?: Outlet<unknown>): void {
    const { onDrop } = this.plan;
    (reader?.onDiscard ? reader : this.scope).discard(item);
    if (onDrop !== undefined) this.scope.attempt(() => watchResult(this.scope, onDrop(item as never)));
  }

  /** Keeps the upstream going, or cancels it when nobody is left. */
  abstract supply(): void;
  /** Like `supply`, but where the cancels of the other branches may be about to follow, it reads nothing yet. */
  abstract supplyAfterCancel(): void;
  abstract onSubscribed(branch: Branch): void;
  /** Lets a branch that was passed over, and cannot grow without end, keep its items. */
  abstract keep(branch: Branch): void;
  protected abstract end(ending: Ending): void;
}

/** A window or a group: a stream for one subscriber, which holds its items until they are wanted. */
export class Branch<T = unknown> extends Source<T> {
  /** Whether the branch takes items. One that was abandoned still does, and drops them. */
  open = true;
  /** How many stages below have it, or an item made of it, in a queue or a task. The source waits for those. */
  holders = 0;
  /** The stage below that took it last, where it is not known whether that will still pass it on or subscribe. */
  possibleHolder: PossibleHolder | undefined = undefined;
  /** Whether a stage below has reported it to `doOnDiscard`. */
  discarded = false;
  /** Where groups are evicted: when its last item came, and its place in the order of those. */
  lastItemAt = 0;
  ageNode: ListNode<Branch> | undefined = undefined;
  /** Called when the subscriber cancels an open branch. */
  onCancel: (() => void) | undefined = undefined;
  out: Outlet<T> | undefined = undefined;
  readonly items = new Queue<T>();
  /** Where its items are counted, if anywhere. */
  list: BranchList | undefined;
  private readonly node = listNode<Branch>(this);
  /** One for each item, under `doOnDiscard`, where items may be in other branches too. */
  private claims: Queue<Claim<unknown>> | undefined = undefined;
  private ending: Ending | undefined = undefined;

  constructor(
    readonly name: string,
    readonly splitter: BranchOwner,
  ) {
    super();
    this.list = splitter.unclaimed;
    splitter.openBranches.add(this);
  }

  /** Whether its subscriber is waiting for an item that has yet to come from the source. */
  get starving(): boolean {
    return this.open && this.items.size === 0 && this.out?.ready === true;
  }

  attach(sink: Sink<T>): void {
    const { name, list, splitter } = this;
    const out = new Outlet(name, sink);
    if (this.out !== undefined) {
      out.open();
      return out.error(new Error(`${name}: a window or group takes only one subscriber. To share it, use publish.`));
    }
    this.out = out;
    if (this.open) splitter.listening++;
    const counts = list === splitter.unclaimed || list === splitter.claimed || list === splitter.reserve;
    this.moveTo(counts ? splitter.subscribed : undefined);
    this.setPossibleHolder(undefined);
    const behaviour = { pull: () => this.pull(out), cancel: () => this.cancelled() };
    out.open(behaviour);
    out.begin(behaviour);
    splitter.onSubscribed(this);
  }

  push(item: T, claim?: Claim<T>): void {
    const { out } = this;
    if (out === undefined) return this.enqueue(item, claim);
    if (this.ending === undefined && this.items.size === 0 && out.ready)
      out.push(claim === undefined ? item : claim.pass());
    else this.enqueue(item, claim);
    if (isPaused(out)) this.followReader();
  }

  /** Ends the branch, behind the items that it holds. */
  close(ending = COMPLETED): void {
    const { splitter } = this;
    if (!this.open) return;
    this.open = false;
    this.ending ??= ending;
    splitter.openBranches.delete(this);
    splitter.awaited.delete(this);
    if (this.out !== undefined) splitter.listening--;
    else if (this.list === splitter.reserve) splitter.keep(this);
    this.out?.drain();
    this.followReader();
  }

  addHolders(count: 1 | -1): void {
    const { claimed, unclaimed } = this.splitter;
    this.holders += count;
    if (this.list === claimed || this.list === unclaimed) this.moveTo(this.holders > 0 ? claimed : unclaimed);
    this.setPossibleHolder(this.possibleHolder);
  }

  setPossibleHolder(stage: PossibleHolder | undefined): void {
    if (this.possibleHolder !== undefined) this.possibleHolder.possiblyHeld--;
    this.possibleHolder = this.out === undefined ? stage : undefined;
    if (this.possibleHolder !== undefined) this.possibleHolder.possiblyHeld++;
    if (this.open && this.out === undefined && (this.holders > 0 || stage)) this.splitter.awaited.add(this);
    else this.splitter.awaited.delete(this);
  }

  moveTo(list: BranchList | undefined): void {
    const { size } = this.items;
    if (list === this.list) return;
    this.count(-size, size > 0);
    this.list = list;
    this.count(size, size > 0);
  }

  /** Drops its items, and all that are to come. A subscriber gets `error`. */
  abandon(error: Error = this.splitter.tooLate): void {
    this.ending = failure(error);
    this.setPossibleHolder(undefined);
    this.dropItems();
  }

  /** Fails a subscriber in another run, whose work nobody wants any more. */
  abort(): void {
    if (!this.open || this.out!.run === this.splitter.out.run) return;
    this.abandon(new AbortError(`${this.name}: the work on this window or group was cancelled.`));
    this.close();
  }

  /** `crossesZero` says that the branch has become empty, or has ceased to be. */
  private count(items: number, crossesZero: boolean): void {
    const { list } = this;
    if (list === undefined) return;
    list.items += items;
    if (crossesZero && items > 0) list.push(this.node);
    else if (crossesZero) list.remove(this.node);
  }

  private enqueue(item: T, claim: Claim<T> | undefined): void {
    if (this.ending !== undefined) return claim ? undefined : this.splitter.drop(item);
    this.items.push(item);
    if (claim !== undefined) (this.claims ??= new Queue()).push(claim.hold());
    this.count(1, this.items.size === 1);
    this.out?.drain();
  }

  /** If the subscriber is in another run and has paused, the source pauses too, so as not to get ahead of it. */
  private followReader(): void {
    const { out, splitter } = this;
    if (out !== undefined && isPaused(out) && isAwaited(splitter.out)) followPause(splitter.out, out);
  }

  private pull(out: Outlet<T>): void {
    while (this.items.size > 0 && out.ready) {
      const item = this.items.shift();
      this.claims?.shift().pass();
      this.count(-1, this.items.size === 0);
      out.push(item);
    }
    if (this.items.size === 0 && this.ending !== undefined && !out.closed) {
      this.close();
      out.end(this.ending);
    }
    this.splitter.supply();
  }

  private cancelled(): void {
    if (this.open) this.onCancel?.();
    this.close();
    this.dropItems();
    this.splitter.supplyAfterCancel();
  }

  private dropItems(): void {
    this.moveTo(undefined);
    while (this.items.size > 0) {
      const item = this.items.shift();
      if (this.claims === undefined) this.splitter.drop(item, this.out);
      else this.claims.shift().letGo();
    }
  }
}

/** The window or group that an item is, if it is one. */
export function branchOf(item: unknown): Branch | undefined {
  const source = typeof item === 'object' && item !== null && ownSource(item);
  return source instanceof Branch ? source : undefined;
}
