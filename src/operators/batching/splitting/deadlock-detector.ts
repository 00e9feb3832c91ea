import { mayStop } from '../../../fusion/stages-of.js';
import { routeFrom, stageOf } from '../../../kit/graph/route.js';
import type { Link } from '../../../kit/link.js';
import type { Run } from '../../../kit/pauses.js';
import { Timer } from '../../../kit/timer.js';
import type { Traits } from '../../../kit/traits.js';
import { warn } from '../../../protocol/warnings.js';
import type { BranchRoute } from './branch-route.js';
import type { Branch, BranchOwner } from './branch.js';
import { blockedDeadlock, possibleDeadlock, saturatedDeadlock } from './messages.js';

/** For how many milliseconds a branch must starve before a deadlock that cannot be proved is warned of. */
const WARNING_DELAY = 2000;

const warned = new WeakSet<Run>();

/** A stage that has stopped reading one branch, while it waits for another that starves. */
interface BlockedReader {
  readonly name: string;
  readonly proved: boolean;
}

/** Tells a deadlock from backpressure. What the stages' traits prove is an error, and a mere suspicion is a warning. */
export class DeadlockDetector {
  timer: Timer | undefined = undefined;

  constructor(
    private readonly splitter: BranchOwner,
    private readonly route: BranchRoute,
  ) {}

  /** What blocks each subscribed branch that holds items, or `undefined` if one of them only has a slow subscriber. */
  blockedReaders(): BlockedReader[] | undefined {
    const readers: BlockedReader[] = [];
    for (let node = this.splitter.subscribed.first; node !== undefined; node = node.next) {
      const reader = this.blockedReaderOf(node.value);
      if (reader === undefined) return void this.timer?.stop();
      readers.push(reader);
    }
    return readers;
  }

  /** To be called when the read-ahead is full, and no subscriber is merely slow. */
  check(blocked: BlockedReader[]): void {
    const { scope, held, subscribed, listening, plan, openBranches } = this.splitter;
    const { stages, flattener } = this.route;
    // A branch that is under way will arrive by itself, and may change everything.
    if (stages.some((at) => at !== flattener && at.queued.size > 0 && at.stage.demand > 0)) return this.timer?.stop();
    if (subscribed.items === held && blocked.every(({ proved }) => proved)) {
      return scope.error(blockedDeadlock(scope.name, blocked[0].name));
    }
    if (this.isSaturated()) {
      if (flattener!.traits.takeOneMore?.()) return this.splitter.supply();
      return scope.error(saturatedDeadlock(scope.name, flattener!.stage.name, flattener!.tasks.size, held));
    }
    if (listening === 0 || this.timer?.running || warned.has(scope.run)) return;
    (this.timer ??= new Timer(scope, plan.scheduler)).start(WARNING_DELAY, () => {
      if (warned.has(scope.run) || ![...openBranches].some((branch) => branch.starving)) return;
      if (flattener?.traits.takeOneMore?.()) return this.splitter.supply();
      warn('POSSIBLE_DEADLOCK', possibleDeadlock(scope.name, listening, held, blocked[0]?.name));
      warned.add(scope.run);
    });
  }

  /** Whether the flattener will never take another branch, since each of its tasks waits for the end of one that starves. */
  private isSaturated(): boolean {
    const { stages, flattener } = this.route;
    if (flattener === undefined || flattener.tasks.size < flattener.traits.concurrency!) return false;
    // A stage between may yet end, and so free the source of all branches but those that the flattener has queued.
    const isQueued = flattener.queued.size > 0 && this.splitter.claimed.items > 0;
    if (!isQueued && !stages.every(({ traits }) => endsWithInput(traits))) return false;
    for (const { branches, certain } of flattener.tasks) {
      if (!certain || branches[0].splitter !== this.splitter) return false;
      const path = pathOf(branches[0], (sink) => stageOf(sink) === flattener.stage);
      if (path === undefined || mayEndEarly(path)) return false;
    }
    return true;
  }

  private blockedReaderOf(branch: Branch): BlockedReader | undefined {
    for (const sink of routeFrom(branch.out!.downstream)) {
      const stage = stageOf(sink);
      const traits = stage?.traits;
      if (traits?.waitsFor === undefined) continue;
      traits.onWait = () => ((traits.onWait = undefined), this.splitter.supply());
      const wanted = (sink as Link<unknown>).outstanding > 0 ? [] : traits.waitsFor();
      if (wanted.length === 0) continue;
      for (const other of this.splitter.openBranches) {
        const path = pathOf(other, (link) => wanted.includes(link));
        if (path === undefined) continue;
        // A flattener waits for the end of a stream, and any other stage for just one item.
        const proved = traits.concurrency === undefined ? !path.some(stageOf) : !mayEndEarly(path);
        return { name: stage!.name, proved };
      }
    }
  }
}

const endsWithInput = (traits: Traits | undefined): boolean => traits?.endsWithInput ?? traits?.intake !== undefined;

/** The sinks between a branch and one that `isGoal`, if the branch starves and its items would get there. */
function pathOf(branch: Branch, isGoal: (sink: object) => boolean): object[] | undefined {
  const route = branch.starving ? routeFrom(branch.out!.downstream) : [];
  const length = route.findIndex(isGoal);
  return length < 0 ? undefined : route.slice(0, length);
}

/** Whether a stream may end though its branch gets no more: by itself, or on an item that is still under way. */
function mayEndEarly(path: object[]): boolean {
  let underWay = false;
  return path.some((sink) => {
    const stage = stageOf(sink);
    underWay ||= stage !== undefined;
    return stage === undefined ? underWay && mayStop(sink) : !endsWithInput(stage.traits);
  });
}
