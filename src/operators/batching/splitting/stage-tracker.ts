import { tapOutput } from '../../../kit/graph/route.js';
import type { Outlet } from '../../../kit/outlet.js';
import { ownSource } from '../../../kit/source.js';
import type { Traits } from '../../../kit/traits.js';
import { branchOf, type Branch, type PossibleHolder } from './branch.js';

/** The windows or groups that an item is made of. If it is `certain`, there is one, and the source waits for the item. */
export interface Origin {
  readonly branches: readonly Branch[];
  readonly certain: boolean;
}

const isStream = (value: unknown): boolean => typeof value === 'object' && value !== null && !!ownSource(value);

const partsOf = (item: unknown): unknown[] =>
  typeof item === 'object' && !ArrayBuffer.isView(item) ? Object.values(item!) : [];

/** Whether a branch could be reached through an item. A key, say, is made of a group and is no way to it. */
const hasStream = (item: unknown): boolean => isStream(item) || partsOf(item).some(isStream);

/** Follows windows and groups through one stage below their splitter, to tell whether they may yet be subscribed. */
export class StageTracker implements PossibleHolder {
  readonly traits: Traits;
  /** The next stage, unless a fold stands between. */
  next: StageTracker | undefined = undefined;
  /** The origin of the item that the stage above is emitting. What `map` and its kin make of that has the same. */
  incoming: Origin | undefined = undefined;
  /** The items in the queue of a stage that has declared its `intake`, and so accounts for each. */
  readonly queued = new Map<unknown, Origin[]>();
  readonly tasks = new Set<Origin>();
  possiblyHeld = 0;
  ended = false;
  /** Set for a flattener whose first result is a stream, and which may therefore be passing the branches on. */
  emitsStreams = false;
  /** Called when the stage has ended. */
  readonly listeners = new Set<() => void>();
  /** The items that have gone into any other stage, which may never come out. */
  private readonly seen = new WeakMap<object, Origin>();

  constructor(
    readonly stage: Outlet<unknown>,
    readonly declared: boolean,
  ) {
    const { downstream } = stage;
    const end = (): void => this.end();
    this.traits = stage.traits ??= {};
    if (!declared) this.traits.onDiscard = (item) => this.release(this.originOf(item));
    if (this.flattens) this.traits.onTask = (item) => this.beginTask(item);
    const tap = tapOutput(stage, end, (item) => {
      if (!this.flattens) return this.passOn(item, downstream);
      if (stage.downstream === tap) [stage.downstream, this.emitsStreams] = [downstream, hasStream(item)];
      downstream.onNext(item);
    });
    // A stage that has ended may have a queue left to emit. After a cancel, it has no queue and no demand.
    stage.cleanups.addFirst(() => (this.flattens || stage.backlog === 0) && end());
  }

  get flattens(): boolean {
    return this.traits.concurrency !== undefined && (this.declared || this.traits.intake === undefined);
  }

  take(item: unknown): void {
    const own = branchOf(item);
    const origin = own ? { branches: [own], certain: true } : this.incoming;
    this.incoming = undefined;
    if (origin === undefined || this.stage.closed) return;
    if (this.declared) {
      if (this.traits.adjustable && origin.branches[0].splitter.plan.needsAll) this.traits.concurrency = Infinity;
      if (this.queued.get(item)?.push(origin) === undefined) this.queued.set(item, [origin]);
    } else if (hasStream(item) || typeof item === 'function')
      this.seen.set(item as object, { ...origin, certain: origin.certain && isStream(item) });
    else return;
    for (const branch of origin.branches) {
      if (this.declared && origin.certain) branch.addHolders(1);
      else branch.setPossibleHolder(this);
    }
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    for (const listener of this.listeners) listener();
    const origins = [...this.queued.values(), [...this.tasks]].flat();
    this.queued.clear();
    this.tasks.clear();
    for (const origin of origins) this.release(origin);
  }

  /** Takes an item that is leaving off the record. It may also be an array or a record of those that came in. */
  private originOf(item: unknown): Origin | undefined {
    if (this.declared) {
      const origins = this.queued.size === 0 ? undefined : this.queued.get(item);
      if (origins?.length === 1) this.queued.delete(item);
      return origins?.shift();
    }
    if (this.possiblyHeld === 0) return undefined;
    const find = (part: unknown): Origin | undefined => this.seen.get(part as object);
    const branches = find(item) ? [] : partsOf(item).flatMap((part) => find(part)?.branches ?? []);
    return branches.length > 0 ? { branches, certain: false } : find(item);
  }

  private release(origin: Origin | undefined): void {
    for (const branch of origin?.branches ?? []) {
      if (this.declared && origin!.certain) branch.addHolders(-1);
      else if (branch.possibleHolder === this) branch.setPossibleHolder(undefined);
      if (this.emitsStreams && !this.ended) branch.setPossibleHolder(this);
      branch.splitter.supplyAfterCancel();
    }
  }

  private passOn(item: unknown, downstream: { onNext(item: unknown): void }): void {
    const origin = this.originOf(item);
    if (this.next !== undefined) this.next.incoming = origin;
    downstream.onNext(item);
    if (this.next !== undefined) this.next.incoming = undefined;
    if (origin !== undefined) this.release(origin);
    if (this.stage.settled) this.end();
  }

  private beginTask(item: unknown): (() => void) | undefined {
    const origin = this.originOf(item);
    if (origin === undefined) return;
    // A stage that does one thing at a time loses nothing by waiting.
    if (origin.certain && this.traits.concurrency !== 1 && !hasStream(item)) return void this.release(origin);
    const task = { ...origin };
    this.tasks.add(task);
    return () => void (this.tasks.delete(task) && this.release(task));
  }
}
