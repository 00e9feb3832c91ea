import { folds } from '../../../fusion/stages-of.js';
import { nodesAbove, type Edge } from '../../../kit/graph/graph.js';
import { isShared, routeFrom, stageOf, tapInput } from '../../../kit/graph/route.js';
import type { Outlet } from '../../../kit/outlet.js';
import { isAwaited } from '../../../kit/pauses.js';
import type { Branch } from './branch.js';
import { StageTracker } from './stage-tracker.js';

// Several splitters may lead through one stage, and even through one link.
const trackers = new WeakMap<object, StageTracker>();
const tapped = new WeakSet<object>();

/** The stages that windows or groups pass, from their splitter down to the first that starts a task for each. */
export class BranchRoute {
  readonly stages: StageTracker[] = [];
  readonly flattener: StageTracker | undefined = undefined;
  /** The first stage, unless a fold stands before it. */
  readonly first: StageTracker | undefined = undefined;
  /** Whether the branches go into a shared stream, where they cannot be followed. */
  readonly shared: boolean;
  private readonly sinks: Edge[];
  /** The flatteners that `liftLimitsFor` has looked at. */
  private readonly checked: WeakSet<object> | undefined;

  constructor(
    private readonly out: Outlet<unknown>,
    needsAll = false,
  ) {
    let folded = false;
    for (const sink of (this.sinks = routeFrom(out.downstream))) {
      const stage = stageOf(sink);
      folded ||= folds(sink);
      if (stage === undefined) continue;
      const declared = stage.traits?.intake === sink;
      const key = declared ? sink : stage;
      const tracker = trackers.get(key) ?? new StageTracker(stage, declared);
      trackers.set(key, tracker);
      if (!tapped.has(sink)) tapInput(sink, (item) => tracker.take(item));
      tapped.add(sink);
      if (!folded && this.stages.length > 0) this.stages.at(-1)!.next = tracker;
      else if (!folded) this.first = tracker;
      folded = false;
      this.stages.push(tracker);
      if (tracker.flattens && (this.flattener = tracker)) break;
    }
    this.shared = this.flattener === undefined && isShared(this.sinks.at(-1)!);
    this.checked = needsAll ? new WeakSet() : undefined;
  }

  /** Whether the run's consumer has gone, and somebody awaits the clean-ups. */
  private get aborted(): boolean {
    return isAwaited(this.out) && !this.shared && this.sinks.at(-1)!.closed === true;
  }

  /** Whether no branch can be subscribed by way of these stages any more. */
  get closed(): boolean {
    return this.aborted || (this.flattener?.emitsStreams === false && this.flattener.stage.closed);
  }

  /** The branches whose subscribers end with these stages: inner streams, and in an awaited run the runs of their tasks. */
  readInTasks(branches: Iterable<Branch>): Branch[] {
    const { flattener, aborted, out } = this;
    const inTasks = new Set(isAwaited(out) ? [...(flattener?.tasks ?? [])].flatMap((task) => task.branches) : []);
    const isInner = (reader: Outlet<unknown>): boolean =>
      aborted
        ? reader.run === out.run
        : routeFrom(reader.downstream).some((sink) => stageOf(sink) === flattener!.stage);
    return [...branches].filter((branch) => branch.out !== undefined && (inTasks.has(branch) || isInner(branch.out)));
  }

  /** Lifts the default limit of a `flatMap` that reads a group as an inner stream, however the group has got there. */
  liftLimitsFor(reader: Outlet<unknown>): void {
    const { checked, flattener } = this;
    if (checked === undefined) return;
    for (const sink of routeFrom(reader.downstream)) {
      const stage = stageOf(sink);
      const traits = stage?.traits;
      if (stage === flattener?.stage && traits?.concurrency === Infinity) return;
      if (!traits?.adjustable || traits.intake === sink || checked.has(traits)) continue;
      checked.add(traits);
      if (!this.sinks.includes(traits.intake!) && !nodesAbove(traits.intake!, true).includes(this.out)) continue;
      traits.concurrency = Infinity;
      stage!.drain();
    }
  }
}
