import { COMPLETED, failure, type Ending } from '../../kit/ending.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import type { Link } from '../../kit/link.js';
import type { Outlet } from '../../kit/outlet.js';
import { dropping, type DropOptions } from '../../kit/overflow.js';
import { Queue } from '../../kit/queue.js';
import type { Source } from '../../kit/source.js';
import { scope } from '../../kit/scope.js';
import { Timer } from '../../kit/timer.js';
import { MissingBackpressureError } from '../../protocol/errors.js';
import type { TimeOptions } from '../../schedulers/default.js';
import type { PrefetchOptions } from '../flattening/options.js';
import { Branch, type Trunk } from './branch.js';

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
  readonly flattener?: Flattener;
}

/** The operator that subscribes to the branches, where it is known. */
export interface Flattener {
  readonly name: string;
  readonly concurrency: number;
}

/** How long an unknown consumer may leave open branches starving before that counts as a deadlock. */
const PATIENCE = 1000;

/** Feeds branches from one upstream, which lives for as long as any of them, or the stream of them, is wanted. */
export class Splitter<T, R> implements Trunk<T> {
  readonly openBranches = new Set<Branch<T>>();
  readonly holders = new Set<Branch<T>>();
  readonly awaited = new Set<Branch<T>>();
  held = 0;
  listening = 0;
  /** Owns the upstream and any timers, since these outlast a cancel of `out`. Ending it ends everything. */
  readonly scope: Outlet<never>;
  readonly upstream: Link<T>;
  private readonly prefetch: number;
  private readonly unsent = new Queue<R>();
  private readonly patience: Timer;
  private sending = false;
  private inTransit = 0;

  constructor(
    readonly out: Outlet<R>,
    private readonly options: SplitPlan<T>,
  ) {
    this.scope = scope(out.name, out, (ending) => this.end(ending));
    this.upstream = this.scope.link();
    this.prefetch = options.prefetch ?? DEFAULT_PREFETCH;
    this.patience = new Timer(this.scope, options.scheduler);
  }

  /** Opens a branch and emits it as `present` wraps it, unless no more branches are wanted. */
  open(present: (branch: Source<T>) => R): Branch<T> | undefined {
    if (this.out.closed) return undefined;
    const branch = new Branch(this.out.name, this);
    this.unsent.push(present(branch));
    this.send();
    return branch;
  }

  send(): void {
    if (this.sending) return;
    this.sending = true;
    while (this.unsent.size > 0 && this.out.ready) this.out.push(this.unsent.shift());
    this.sending = false;
  }

  drop(item: T): void {
    dropping(this.scope, this.options.onDrop)(item);
  }

  /** Keeps the upstream going, or cancels it when nobody is left. */
  supply(): void {
    // A branch that is being emitted may yet be subscribed, even after a cancel.
    if (this.sending || this.scope.closed) return;
    if (this.out.run.pause !== undefined) return this.out.run.attend(() => this.supply());
    if (this.out.closed && this.listening === 0) return this.awaited.size > 0 ? undefined : this.cutOff();
    if (this.upstream.outstanding > 0 || this.upstream.closed) return;
    if (this.held >= this.prefetch) this.unblock();
    if (this.held >= this.prefetch) return;
    this.patience.stop();
    this.upstream.request(Math.ceil((this.prefetch - this.held) / (this.options.overlap ?? 1)));
  }

  /** Like `supply`, after a cancel. The cancels of the other branches may be about to follow, so it reads nothing yet. */
  reconsider(): void {
    if (this.out.closed && this.listening > 0) this.patience.start(0, () => this.supply());
    else this.supply();
  }

  /** Counts branches that have been emitted, and have yet to reach the consumer. */
  countInTransit(change: number): void {
    this.inTransit += change;
    if (change < 0) this.supply();
  }

  private unblock(): void {
    const { flattener, expires } = this.options;
    const holders = [...this.holders].filter((branch) => !branch.stuck?.());
    if (holders.length === 0 && !expires) return this.outOfTurn();
    // A slow subscriber is plain backpressure.
    if (holders.some((branch) => branch.subscribed)) return this.patience.stop();
    // A consumer that wants further branches, or no more at all, has passed over those that it has not claimed.
    if (this.out.closed || (this.out.demand > 0 && this.unsent.size + this.inTransit === 0)) {
      this.passOver(holders.filter((branch) => !branch.claimed));
    } else if (expires || this.listening === 0) {
      this.patience.stop();
    } else if (flattener !== undefined) {
      if (this.listening >= flattener.concurrency) this.deadlock();
    } else if (!this.patience.running) {
      this.patience.start(PATIENCE, () => this.deadlock());
    }
  }

  // Items are dropped only as a last resort, from branches that could grow without end.
  private passOver(branches: Branch<T>[]): void {
    const endless = (branch: Branch<T>): boolean => branch.open && !this.options.sized;
    for (const branch of branches) if (!endless(branch)) branch.uncount();
    if (this.held < this.prefetch) return;
    for (const branch of branches) if (endless(branch)) branch.abandon(this.subscribedTooLate());
  }

  private deadlock(): void {
    const consumer = this.options.flattener?.name ?? 'its consumer';
    const cause = `${consumer} takes no further window or group until one of the ${this.listening} it has taken ends`;
    const effect = `those cannot go on, since ${this.held} items are held for the others`;
    const cure = 'Use flatMap with a higher concurrency, or keep fewer open at a time (groupBy has maxGroups).';
    this.scope.error(new MissingBackpressureError(`${this.out.name}: deadlock: ${cause}, and ${effect}. ${cure}`));
  }

  private outOfTurn(): void {
    const cause =
      'concatMapEager reads no more of a later window or group until the first ends, and that one cannot go on';
    const cure = 'Use flatMap, or give concatMapEager a prefetch that holds a whole one.';
    this.scope.error(new MissingBackpressureError(`${this.out.name}: deadlock: ${cause}. ${cure}`));
  }

  private subscribedTooLate(): Error {
    const cure = 'Subscribe to each as it is emitted, as flatMap does, or raise prefetch.';
    return new MissingBackpressureError(
      `${this.out.name}: a window or group was subscribed too late to get all its items. ${cure}`,
    );
  }

  private cutOff(): void {
    this.scope.cancel();
    const ending = this.openBranches.size > 0 ? failure(this.subscribedTooLate()) : COMPLETED;
    for (const branch of this.openBranches) branch.close(ending);
  }

  private end(ending: Ending): void {
    for (const branch of this.openBranches) branch.close(ending);
    while (this.unsent.size > 0) this.out.push(this.unsent.shift());
    // A consumer that has left has had any error through its branches.
    if (!this.out.closed) this.out.end(ending);
  }
}
