import type { Outlet } from '../../../kit/outlet.js';
import { Timer } from '../../../kit/timer.js';
import { warn } from '../../../protocol/warnings.js';
import type { Run } from '../../../run/run.js';
import type { TimeOptions } from '../../../schedulers/default.js';
import type { Branch, Trunk } from './branch.js';
import { takersOf, type Takers } from './custody.js';
import { isSaturated, jamOf, type Jam } from './deadlock.js';
import { jammed, saturated, subscribedTooLate, suspicion } from './messages.js';

/** What kind of branches a splitter makes. */
export interface Nature extends TimeOptions {
  /** Whether all branches may stay open to the end, so that a `flatMap` must take them all. */
  readonly needsAll?: boolean;
  /** Whether a branch can end while the source is held up, so that waiting for that is no deadlock. */
  readonly expires?: boolean;
  /** Whether a branch has a greatest size, so that all its items can be kept for a late subscriber. */
  readonly sized?: boolean;
}

/** What a referee needs of a splitter. */
export interface Field<T> extends Trunk<T> {
  readonly scope: Outlet<never>;
  /** Whether the read-ahead is used up. */
  readonly full: boolean;
  /** Whether the consumer asks for a branch that there is not, or for no more at all. */
  readonly movedOn: boolean;
}

/** For how many milliseconds a deadlock is suspected before that is said. */
const PATIENCE = 2000;

const warned = new WeakSet<Run>();

/**
 * Decides what a full read-ahead means. The source waits for any branch that has a subscriber, or that a stage below
 * has in hand. A branch that has neither is passed over once the consumer has moved on. A wait that the shape of the
 * stages proves endless is an error, and any other that starves a branch for long is a warning.
 */
export class Referee<T> {
  private readonly takers: Takers;
  private patience: Timer | undefined = undefined;
  private readonly recheck = (): void => this.splitter.supply();

  constructor(
    private readonly splitter: Field<T>,
    private readonly nature: Nature,
  ) {
    this.takers = takersOf(splitter.out.downstream, nature.needsAll ?? false);
  }

  /** Something has moved. */
  relax(): void {
    this.patience?.stop();
  }

  judge(): void {
    const { holders, openBranches, scope, movedOn } = this.splitter;
    const { relays, flattener } = this.takers;
    const jams: Jam[] = [];
    for (const branch of holders) {
      if (!branch.subscribed) continue;
      const jam = jamOf(branch, openBranches, this.recheck);
      // A slow subscriber is plain backpressure.
      if (jam === undefined) return this.relax();
      jams.push(jam);
    }
    if (movedOn && relays.every(({ queued }) => queued.size === 0)) this.passOver();
    if (!this.splitter.full || this.nature.expires) return;
    // A branch that is under way will arrive by itself, and may change everything.
    if (relays.some(({ queued, stage }) => queued.size > 0 && stage.demand > 0)) return this.relax();
    if (jams.length === holders.size && jams.every(({ proved }) => proved)) {
      scope.error(jammed(scope.name, jams[0].name));
    } else if (flattener !== undefined && isSaturated(flattener, openBranches)) {
      scope.error(saturated(scope.name, flattener.stage.name, flattener.tasks.size, this.splitter.held));
    } else if (this.splitter.listening > 0) this.suspect(jams[0]);
  }

  // Items are dropped only as a last resort, from branches that could grow without end.
  private passOver(): void {
    const { holders, scope } = this.splitter;
    const loose = [...holders].filter((branch) => !branch.subscribed && branch.hands === 0);
    const endless = (branch: Branch<T>): boolean => branch.open && !this.nature.sized;
    for (const branch of loose) if (!endless(branch)) branch.uncount();
    if (!this.splitter.full) return;
    for (const branch of loose) if (endless(branch)) branch.abandon(subscribedTooLate(scope.name));
  }

  private suspect(jam: Jam | undefined): void {
    const { scope, openBranches } = this.splitter;
    if (this.patience?.running || warned.has(scope.run)) return;
    (this.patience ??= new Timer(scope, this.nature.scheduler)).start(PATIENCE, () => {
      if (warned.has(scope.run) || ![...openBranches].some((branch) => branch.starving)) return;
      warned.add(scope.run);
      warn('POSSIBLE_DEADLOCK', suspicion(scope.name, this.splitter.listening, this.splitter.held, jam?.name));
    });
  }
}
