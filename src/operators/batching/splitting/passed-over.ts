import { onRunEnd } from '../../../kit/lifetime.js';
import type { InRun, Run } from '../../../kit/pauses.js';
import { Timer } from '../../../kit/timer.js';
import { BranchList, type Branch, type BranchOwner } from './branch.js';

/** How many items are kept for branches that may yet be subscribed, and for those that a stage has discarded. */
const MOST_KEPT = 65_536;
const MOST_KEPT_DISCARDED = 1024;

/** For how many milliseconds the source waits for a stage that may be holding a branch, once no more can be kept. */
const LONGEST_WAIT = 2000;

/** A run's branches that keep items for a late subscriber, and that `doOnDiscard` must hear of if none comes. */
class UnreadBranches {
  private readonly kept = new BranchList();
  private readonly discarded = new BranchList();
  private runHasEnded = false;

  constructor(stage: InRun) {
    onRunEnd(stage, () => {
      this.runHasEnded = true;
      for (const list of [this.discarded, this.kept]) while (list.first !== undefined) list.first.value.abandon();
    });
  }

  add(branch: Branch): void {
    if (this.runHasEnded) return branch.abandon();
    const [list, most] = branch.discarded ? [this.discarded, MOST_KEPT_DISCARDED] : [this.kept, MOST_KEPT];
    branch.moveTo(list);
    for (let oldest; (oldest = list.first?.value) && list.items - oldest.items.size >= most;) {
      // One that waits in a queue for demand is sure to come out.
      if (oldest.holders > 0 || (oldest.possibleHolder?.ended === false && oldest.possibleHolder.stage.demand === 0))
        return;
      oldest.abandon();
    }
  }
}

const unreadOfRun = new WeakMap<Run, UnreadBranches>();

/** Takes the branches that a splitter's consumer has left behind out of the read-ahead, and decides what they keep. */
export class PassedOver {
  timer: Timer | undefined = undefined;
  private readonly unread: UnreadBranches | undefined = undefined;

  /** `shared` says that the branches go into a shared stream, which may be holding any of them. */
  constructor(
    private readonly splitter: BranchOwner,
    private readonly shared: boolean,
  ) {
    const { scope } = splitter;
    if (scope.onDiscard === undefined) return;
    unreadOfRun.set(scope.run, (this.unread = unreadOfRun.get(scope.run) ?? new UnreadBranches(scope)));
    scope.onClose(() => this.unsubscribed().forEach((branch) => this.keep(branch)));
  }

  /** Passes over the branches that no stage is known to hold. Items are dropped only as a last resort. */
  addUnclaimed(): void {
    const { unclaimed, plan, reserve } = this.splitter;
    for (const branch of unclaimed.toArray()) if (!branch.open || plan.sized) this.keep(branch);
    if (!this.splitter.full) return;
    for (const branch of unclaimed.toArray()) {
      if (branch.possibleHolder !== undefined || this.shared) branch.moveTo(reserve);
      else branch.abandon();
    }
  }

  keep(branch: Branch): void {
    if (branch.out !== undefined) return;
    if (this.unread === undefined) branch.moveTo(undefined);
    else this.unread.add(branch);
  }

  /** Makes room in the reserve if it is full, and says whether the source may go on. */
  makeRoom(): boolean {
    const { splitter } = this;
    const { reserve } = splitter;
    if (reserve.items < MOST_KEPT) return true;
    if (this.timer?.running) return false;
    for (const branch of reserve.toArray()) {
      if (branch.holders > 0) branch.moveTo(splitter.claimed);
      else if (branch.possibleHolder === undefined || branch.possibleHolder.stage.traits!.needsInput) branch.abandon();
    }
    if (reserve.items < MOST_KEPT) return true;
    (this.timer ??= new Timer(splitter.scope, splitter.plan.scheduler)).start(LONGEST_WAIT, () => {
      for (const { possibleHolder } of reserve.toArray())
        if (possibleHolder) possibleHolder.stage.traits!.needsInput = true;
      splitter.supply();
    });
    return false;
  }

  /** A splitter can outlast its run, for the branches that are being read. `doOnDiscard` gets the items of the others. */
  runEnded(): void {
    if (this.unread === undefined) return;
    for (const branch of [...this.unsubscribed(), ...this.splitter.openBranches]) if (!branch.out) branch.abandon();
  }

  private unsubscribed(): Branch[] {
    return [this.splitter.reserve, this.splitter.claimed, this.splitter.unclaimed].flatMap((list) => list.toArray());
  }
}
