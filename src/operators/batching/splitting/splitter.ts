import { Queue } from '../../../collections/queue.js';
import { markSplit } from '../../../fusion/stages-of.js';
import { CONTENTS } from '../../../kit/discards.js';
import { failure, type Ending } from '../../../kit/ending.js';
import { onRunEnd } from '../../../kit/lifetime.js';
import type { Link } from '../../../kit/link.js';
import type { OperatorBehaviour } from '../../../kit/operator.js';
import type { Outlet } from '../../../kit/outlet.js';
import { afterPause, isAwaited, isPaused } from '../../../kit/pauses.js';
import { producer } from '../../../kit/producer.js';
import type { Source } from '../../../kit/source.js';
import { Timer } from '../../../kit/timer.js';
import { BranchRoute } from './branch-route.js';
import { Branch, branchOf, BranchOwner, type SplitPlan } from './branch.js';
import { DeadlockDetector } from './deadlock-detector.js';
import { PassedOver } from './passed-over.js';

/** A stream of windows or groups. `setup` says which of them each item goes into. */
export function splitting<T, R>(
  name: string,
  source: Source<T>,
  plan: SplitPlan<T>,
  setup: (splitter: Splitter) => OperatorBehaviour<T>,
): Source<R> {
  const branches = producer<R>(name, (out) => {
    const splitter = new Splitter(out, plan);
    const { scope } = splitter;
    const link = splitter.upstream as Link<T>;
    const { start, pull, next, complete } = setup(splitter);

    function take(item: T): void {
      next(item);
      if (link.outstanding === 0 || out.closed === true) splitter.supply();
    }

    return {
      start() {
        splitter.supply();
        if (start !== undefined) scope.attempt(start);
        scope.attach(source, link, {
          next: take,
          loop(cursor) {
            for (let item; (item = link.read(cursor)) !== null;) take(item);
          },
          complete,
        });
      },
      pull() {
        splitter.send();
        pull?.();
        splitter.supply();
      },
      cancel: () => splitter.stageEnded(),
    };
  });
  return markSplit(branches);
}

/** Feeds branches from one upstream, which lives for as long as any of them, or the stream of them, is wanted. */
export class Splitter extends BranchOwner {
  readonly upstream: Link<unknown>;
  private readonly route: BranchRoute;
  private readonly passedOver: PassedOver;
  private readonly unsent = new Queue<[Branch, unknown]>();
  private readonly detector: DeadlockDetector;
  private readonly afterCancels: Timer;
  private sending = false;

  constructor(out: Outlet<unknown>, plan: SplitPlan<never>) {
    super(out, plan);
    this.scope.traits = { endsWithInput: !plan.endsEarly };
    this.upstream = out.upstreams.input = this.scope.link();
    out.traits = { working: () => this.held + this.reserve.items };
    out.holds(() => Array.from(this.unsent, ([, presented]) => presented));
    this.route = new BranchRoute(out, plan.needsAll);
    this.passedOver = new PassedOver(this, this.route.shared);
    this.detector = new DeadlockDetector(this, this.route);
    this.afterCancels = new Timer(this.scope, plan.scheduler);
    for (const { listeners } of this.route.stages) listeners.add(this.stageEnded);
    this.scope.onClose(onRunEnd(out, () => this.runEnded()));
  }

  /** Opens a branch and emits it as `present` wraps it, unless no more branches are wanted. */
  open<T>(present: (branch: Source<T>) => unknown): Branch<T> | undefined {
    if (this.out.closed) return undefined;
    const branch = new Branch<T>(this.out.name, this);
    const presented = present(branch);
    // `doOnDiscard` gets a branch's items when they are dropped, and never the branch.
    if (this.out.onDiscard && branchOf(presented)) {
      Object.defineProperty(presented, CONTENTS, { get: () => ((branch.discarded = true), []) });
    }
    this.unsent.push([branch, presented]);
    this.send();
    return branch;
  }

  send(): void {
    const { out, unsent } = this;
    if (this.sending || unsent.size === 0) return;
    const { first } = this.route;
    this.sending = true;
    while (unsent.size > 0 && out.ready && !isPaused(out)) {
      const [branch, presented] = unsent.shift();
      if (first !== undefined) first.incoming = { branches: [branch], certain: true };
      out.push(presented);
      if (first !== undefined) first.incoming = undefined;
    }
    // The subscription to a branch may be among what a pause has put off.
    if (!isPaused(out)) this.sending = false;
    else afterPause(out, () => ((this.sending = false), this.send(), this.supply()));
  }

  supply(): void {
    const { out, upstream, passedOver } = this;
    if (this.scope.closed) return;
    if (out.closed && this.openBranches.size === 0) return this.cancelUpstream();
    // A branch that is being emitted may yet be subscribed, even after a cancel.
    if (this.sending) return;
    if (isPaused(out)) return afterPause(out, () => this.supply());
    if (out.closed && this.listening === 0) return this.awaited.size > 0 ? undefined : this.cancelUpstream();
    if (upstream.outstanding > 0 || upstream.closed) return;
    if (this.full) this.unblock();
    if (this.full || !passedOver.makeRoom()) return;
    // Making room may have put branches back into the read-ahead.
    if (this.full) return this.supply();
    this.stopTimers();
    upstream.request(Math.ceil((this.prefetch - this.held) / (this.plan.overlap ?? 1)));
  }

  supplyAfterCancel(): void {
    if (!this.out.closed || this.listening === 0) this.supply();
    else if (!this.afterCancels.running) this.afterCancels.start(0, () => this.supply());
  }

  onSubscribed(branch: Branch): void {
    if (branch.open) this.route.liftLimitsFor(branch.out!);
    this.stopTimers();
    this.supply();
  }

  keep(branch: Branch): void {
    this.passedOver.keep(branch);
  }

  /** Something has moved, so no wait has lasted too long. */
  private stopTimers(): void {
    this.detector.timer?.stop();
    this.passedOver.timer?.stop();
  }

  /** The stream of branches has been cancelled, or a stage that they pass has ended. */
  readonly stageEnded = (): void => {
    const { route, openBranches } = this;
    for (const tracker of route.stages) if (tracker.stage.settled) tracker.end();
    for (const branch of this.awaited) if (branch.possibleHolder?.ended) branch.setPossibleHolder(undefined);
    if (!this.out.closed || !route.closed) return this.supplyAfterCancel();
    // Only a cancel that is on the stack waits for the source's release, so this must not be left to a later `supply`.
    const ending = route.readInTasks(openBranches);
    if (ending.length === this.listening) this.cancelUpstream();
    if (isAwaited(this.out)) for (const branch of ending) branch.abort();
    this.supplyAfterCancel();
  };

  /** The source waits for a branch that has a subscriber or a holder. Any other is passed over if the consumer goes on. */
  private unblock(): void {
    const { out, route, detector } = this;
    const blocked = detector.blockedReaders();
    if (blocked === undefined) return;
    const goesOn = out.closed || (out.demand > 0 && this.unsent.size === 0);
    if (goesOn && route.stages.every((at) => at.flattens || at.queued.size === 0)) this.passedOver.addUnclaimed();
    if (this.full && !this.plan.expires) detector.check(blocked);
  }

  private runEnded(): void {
    if (isAwaited(this.out) && this.listening === 0) this.cancelUpstream();
    this.passedOver.runEnded();
  }

  private cancelUpstream(): void {
    const last = this.route.stages.at(-1)?.stage;
    // Once the cancel of `out` has returned, it is for the stage that has read the branches to wait for the release.
    if (this.out.settled && last?.closed === false) last.cleanups.cancelTogether(() => this.scope.cancel());
    else this.scope.cancel();
    for (const branch of this.openBranches) if (branch.out === undefined) branch.close(failure(this.tooLate));
    if (this.listening === 0) this.stopListening();
  }

  private stopListening(): void {
    for (const { listeners } of this.route.stages) listeners.delete(this.stageEnded);
  }

  protected end(ending: Ending, branches = this.openBranches.values()): void {
    this.stopListening();
    for (const branch of branches) {
      branch.close(ending);
      if (isPaused(this.out)) return afterPause(this.out, () => this.end(ending, branches));
    }
    // A consumer that has left has had any error through its branches.
    if (this.out.closed) return;
    while (this.unsent.size > 0) this.out.push(this.unsent.shift()[1]);
    if (!this.out.closed) this.out.end(ending);
  }
}
