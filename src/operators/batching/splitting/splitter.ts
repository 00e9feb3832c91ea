import { Queue } from '../../../collections/queue.js';
import { watchResult } from '../../../kit/callbacks.js';
import { Claim, CONTENTS } from '../../../kit/discards.js';
import { DEFAULT_PREFETCH } from '../../../kit/inlet.js';
import type { Link } from '../../../kit/link.js';
import type { Outlet } from '../../../kit/outlet.js';
import type { DropOptions } from '../../../kit/overflow.js';
import { afterPause, isPaused } from '../../../kit/pauses.js';
import { scope } from '../../../kit/scope.js';
import type { Source } from '../../../kit/source.js';
import { Timer } from '../../../kit/timer.js';
import { COMPLETED, failure, type Ending } from '../../../protocol/ending.js';
import type { TimeOptions } from '../../../schedulers/default.js';
import type { PrefetchOptions } from '../../flattening/options.js';
import { Branch, branchOf } from './branch.js';
import { handOn } from './custody.js';
import { subscribedTooLate } from './messages.js';
import { Referee, type Field, type Nature } from './referee.js';
import { Unread } from './unread.js';

export interface SplitOptions<T> extends PrefetchOptions, TimeOptions, DropOptions<T> {}

export interface SplitPlan<T> extends SplitOptions<T>, Nature {
  /** How many branches hold each item. */
  readonly overlap?: number;
}

/** Feeds branches from one upstream, which lives for as long as any of them, or the stream of them, is wanted. */
export class Splitter<T, R> implements Field<T> {
  readonly openBranches = new Set<Branch<T>>();
  readonly holders = new Set<Branch<T>>();
  readonly awaited = new Set<Branch<T>>();
  held = 0;
  listening = 0;
  /** Owns the upstream and any timers, since these outlast a cancel of `out`. Ending it ends everything. */
  readonly scope: Outlet<never>;
  readonly upstream: Link<T>;
  private readonly prefetch: number;
  private readonly unsent = new Queue<[Branch<T>, R]>();
  private readonly referee: Referee<T>;
  private readonly afterCancels: Timer;
  /** Set where items are accounted for. */
  private readonly unread: Unread<T> | undefined;
  private readonly emit = (branch: R): void => this.out.push(branch);
  private sending = false;

  constructor(
    readonly out: Outlet<R>,
    private readonly options: SplitPlan<T>,
  ) {
    this.scope = scope(out.name, out, (ending) => this.end(ending));
    this.upstream = out.upstreams.input = this.scope.link<T>();
    out.traits = { working: () => this.held };
    this.prefetch = options.prefetch ?? DEFAULT_PREFETCH;
    this.referee = new Referee(this, options);
    this.afterCancels = new Timer(this.scope, options.scheduler);
    this.unread = out.onDiscard && new Unread(this.scope);
    out.holds(() => Array.from(this.unsent, ([, presented]) => presented));
  }

  get full(): boolean {
    return this.held >= this.prefetch;
  }

  get movedOn(): boolean {
    return this.out.closed || (this.out.demand > 0 && this.unsent.size === 0);
  }

  /** Opens a branch and emits it as `present` wraps it, unless no more branches are wanted. */
  open(present: (branch: Source<T>) => R): Branch<T> | undefined {
    if (this.out.closed) return undefined;
    const branch = new Branch(this.out.name, this);
    this.unread?.add(branch);
    const presented = present(branch);
    // It is a branch's items that are reported as discarded, and not the branch.
    if (this.unread && branchOf(presented)) Object.defineProperty(presented, CONTENTS, { value: [] });
    this.unsent.push([branch, presented]);
    this.send();
    return branch;
  }

  send(): void {
    const { out, unsent } = this;
    if (this.sending || unsent.size === 0) return;
    this.sending = true;
    while (unsent.size > 0 && out.ready && !isPaused(out)) {
      const [branch, presented] = unsent.shift();
      handOn(branch, this.emit, presented);
    }
    // The subscription to a branch may be among what a pause has put off.
    if (!isPaused(out)) this.sending = false;
    else afterPause(out, () => this.sendOn());
  }

  /** A claim on an item that may go into several branches or none, if items are accounted for. */
  claim(item: T): Claim<T> | undefined {
    return this.unread && new Claim(item, (lost) => this.scope.discard(lost));
  }

  subscribed(branch: Branch<T>): void {
    this.awaited.delete(branch);
    if (branch.open) this.listening++;
    this.unread?.delete(branch);
    this.referee.relax();
  }

  drop(item: T, reader?: Outlet<T>): void {
    const { onDrop } = this.options;
    (reader?.onDiscard ? reader : this.scope).discard(item);
    if (onDrop !== undefined) this.scope.attempt(() => watchResult(this.scope, onDrop(item)));
  }

  /** Keeps the upstream going, or cancels it when nobody is left. */
  supply(): void {
    if (this.scope.closed) return;
    if (this.out.closed && this.openBranches.size === 0) return this.cutOff();
    // A branch that is being emitted may yet be subscribed, even after a cancel.
    if (this.sending) return;
    if (isPaused(this.out)) return afterPause(this.out, () => this.supply());
    if (this.out.closed && this.listening === 0) return this.awaited.size > 0 ? undefined : this.cutOff();
    if (this.upstream.outstanding > 0 || this.upstream.closed) return;
    if (this.full) this.referee.judge();
    if (this.full) return;
    this.referee.relax();
    this.upstream.request(Math.ceil((this.prefetch - this.held) / (this.options.overlap ?? 1)));
  }

  /** Like `supply`, after a cancel. The cancels of the other branches may be about to follow, so it reads nothing yet. */
  reconsider(): void {
    if (!this.out.closed || this.listening === 0) this.supply();
    else if (!this.afterCancels.running) this.afterCancels.start(0, () => this.supply());
  }

  private sendOn(): void {
    this.sending = false;
    this.send();
    this.supply();
  }

  private cutOff(): void {
    this.scope.cancel();
    const ending = this.openBranches.size > 0 ? failure(subscribedTooLate(this.out.name)) : COMPLETED;
    for (const branch of this.openBranches) branch.close(ending);
  }

  private end(ending: Ending): void {
    for (const branch of this.openBranches) {
      branch.close(ending);
      if (isPaused(this.out)) return afterPause(this.out, () => this.end(ending));
    }
    // A consumer that has left has had any error through its branches.
    if (this.out.closed) return;
    while (this.unsent.size > 0) this.out.push(this.unsent.shift()[1]);
    if (!this.out.closed) this.out.end(ending);
  }
}
