import { folds } from '../../../fusion/stages-of.js';
import { routeFrom, stageOf } from '../../../kit/graph/route.js';
import type { Link } from '../../../kit/link.js';
import type { Outlet } from '../../../kit/outlet.js';
import { ownSource, type Sink } from '../../../kit/source.js';
import type { Traits } from '../../../kit/traits.js';
import { branchOf, type Branch } from './branch.js';
import { Handover } from './handover.js';

/** The branch that is on its way down right now. What `map` and its kin make meanwhile is made of it. */
let passing: Branch<unknown> | undefined;

export function handOn<T>(branch: Branch<unknown> | undefined, deliver: (item: T) => void, item: T): void {
  const outer = passing;
  passing = branch;
  try {
    deliver(item);
  } finally {
    passing = outer;
  }
}

const isStream = (value: unknown): boolean => typeof value === 'object' && value !== null && !!ownSource(value);

/** Whether a task could reach a branch through an item. A key, say, is made of a group and is no way to it. */
const hasStream = (item: unknown): boolean =>
  isStream(item) || (typeof item === 'object' && Object.values(item!).some(isStream));

/** The branches that one stage below a splitter has in hand. */
export class Custody {
  /** The branches behind the items that the stage has queued. */
  readonly queued = new Map<unknown, Branch<unknown>[]>();
  /** The branches for which it runs a task. */
  readonly tasks = new Set<{ readonly branch: Branch<unknown> }>();

  /** `direct` says that each item comes while the branch that it is made of is `passing`. */
  constructor(
    readonly stage: Outlet<unknown>,
    readonly traits: Traits,
    direct: boolean,
  ) {
    (traits.intake as Link<unknown>).tap((item) => this.take(item, branchOf(item) ?? (direct ? passing : undefined)));
    if (traits.concurrency === undefined) stage.downstream = this.inFrontOf(stage.downstream);
    else traits.onTask = (item) => this.beginTask(item);
    stage.onClose(() => this.letAllGo());
  }

  private take(item: unknown, branch: Branch<unknown> | undefined): void {
    if (branch === undefined || this.stage.closed) return;
    branch.takeInHand();
    const branches = this.queued.get(item);
    if (branches === undefined) this.queued.set(item, [branch]);
    else branches.push(branch);
  }

  private dequeue(item: unknown): Branch<unknown> | undefined {
    const branches = this.queued.size === 0 ? undefined : this.queued.get(item);
    if (branches?.length === 1) this.queued.delete(item);
    return branches?.shift();
  }

  private inFrontOf(downstream: Sink<unknown>): Sink<unknown> {
    const deliver = (item: unknown): void => downstream.onNext(item);
    return new Handover(downstream, (item) => {
      const branch = this.dequeue(item);
      handOn(branch, deliver, item);
      branch?.letGo();
    });
  }

  private beginTask(item: unknown): (() => void) | undefined {
    const branch = this.dequeue(item);
    if (branch === undefined) return;
    // A stage that does one thing at a time loses nothing by waiting.
    if (this.traits.concurrency !== 1 && !hasStream(item)) return void branch.letGo();
    const task = { branch };
    this.tasks.add(task);
    return () => void (this.tasks.delete(task) && branch.letGo());
  }

  private letAllGo(): void {
    const branches = [...this.queued.values(), [...this.tasks].map(({ branch }) => branch)].flat();
    this.queued.clear();
    this.tasks.clear();
    for (const branch of branches) branch.letGo();
  }
}

/** The stages below a splitter that finish with a branch later. */
export interface Takers {
  /** Those that pass it on. */
  readonly relays: Custody[];
  /** The first that starts a task for it. */
  readonly flattener?: Custody;
}

/** Several splitters may lead to one stage. */
const custodies = new WeakMap<Traits, Custody>();

/** Finds them, from `sink` down. With `needsAll`, the flattener is freed of a limit that the user did not give. */
export function takersOf(sink: object, needsAll: boolean): Takers {
  const relays: Custody[] = [];
  let direct = true;
  for (const below of routeFrom(sink)) {
    const stage = stageOf(below);
    const traits = stage?.traits;
    if (traits?.intake !== below) {
      direct &&= stage === undefined && !folds(below);
      continue;
    }
    if (!custodies.has(traits)) custodies.set(traits, new Custody(stage!, traits, direct));
    const custody = custodies.get(traits)!;
    if (direct && needsAll && traits.adjustable) traits.concurrency = Infinity;
    if (traits.concurrency !== undefined) return { relays, flattener: custody };
    relays.push(custody);
  }
  return { relays };
}
