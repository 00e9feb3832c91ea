import { itemAt, type Cursor } from '../kit/cursor.js';
import { COMPLETED, discard, failure, type Ending } from '../kit/ending.js';
import type { Sink } from '../kit/source.js';
import { addDemand } from '../protocol/demand.js';
import { nullItem } from '../protocol/errors.js';
import type { Subscription } from '../protocol/interfaces.js';
import type { Loops } from './compile.js';
import { apply, SKIP, STOP, type Register } from './kinds.js';
import type { Slot, Stage } from './slot.js';

/** What the subscriptions to one chain of stages share. */
export interface Plan {
  readonly stages: readonly Stage[];
  /** Set once the chain has proved hot. */
  readonly loops: Loops | undefined;
  /** Counts an item that took the plain path. */
  warm(): void;
}

/** One subscription to a chain of synchronous stages. It behaves as one subscriber for each stage would. */
export class Run implements Sink<unknown>, Subscription, Register {
  done = false;
  second: unknown = undefined;
  private upstream!: Subscription;
  /** What the downstream has requested inside `onSubscribe`, or -1 once that has returned. */
  private earlyDemand = 0;
  /** The upstream's ending, while it waits behind a seed. */
  private ending: Ending | undefined = undefined;

  constructor(
    private readonly plan: Plan,
    readonly slots: readonly Slot[],
    readonly downstream: Sink<unknown>,
  ) {}

  onSubscribe(upstream: Subscription): void {
    this.upstream = upstream;
    this.downstream.onSubscribe(this);
    const demand = this.earlyDemand;
    this.earlyDemand = -1;
    if (demand > 0) this.request(demand);
  }

  onNext(item: unknown): void {
    const { loops } = this.plan;
    if (loops === undefined) {
      this.plan.warm();
      return this.pass(item, 0);
    }
    try {
      loops.one(this, item);
    } catch (error) {
      this.stop(failure(error));
    }
  }

  onSlice(cursor: Cursor<unknown>): void {
    while (this.plan.loops === undefined) {
      if (cursor.position >= cursor.end) return;
      const item = itemAt(cursor.indexed, cursor.position);
      if (item === null) return;
      cursor.position++;
      this.onNext(item);
    }
    try {
      if (cursor.indexed.items === undefined) this.plan.loops.range(this, cursor);
      else this.plan.loops.array(this, cursor);
    } catch (error) {
      this.stop(failure(error));
    }
  }

  onError(error: unknown): void {
    this.ending = failure(error);
    this.finish();
  }

  onComplete(): void {
    this.ending = COMPLETED;
    this.finish();
  }

  request(n: number): void {
    if (this.earlyDemand >= 0) this.earlyDemand = addDemand(this.earlyDemand, n);
    else this.ask(this.slots.length - 1, n);
  }

  cancel(): void {
    if (this.done) return;
    this.done = true;
    if (this.ending === undefined) this.upstream.cancel();
    else discard(this.ending);
  }

  /** Asks for items in place of the `count` that the stage at `at` has dropped. */
  replace(at: number, count: number): void {
    if (!this.slots[at].unbounded) this.ask(at - 1, count);
  }

  /** Ends the stream from inside the run. */
  stop(ending: Ending = COMPLETED): void {
    if (this.done) return discard(ending);
    this.cancel();
    this.deliver(ending);
  }

  /** The plain path: takes an item through the stages from `from` on. */
  private pass(item: unknown, from: number): void {
    const { slots } = this;
    let spent = false;
    let at = from;
    try {
      for (; at < slots.length; at++) {
        const slot = slots[at];
        item = apply(slot.kind, item, slot.fn, slot.index++, slot, this);
        if (this.done) return;
        spent ||= slot.spent;
        if (typeof item === 'symbol' && (item === SKIP || item === STOP)) break;
      }
    } catch (error) {
      return this.stop(failure(error));
    }
    if (at === slots.length) this.downstream.onNext(item);
    else if (item === SKIP) this.replace(at, 1);
    else spent = true;
    if (spent) this.stop();
  }

  /** Takes a request up through the stages, from the one at `at`. */
  private ask(at: number, n: number): void {
    if (this.done) return;
    for (; at >= 0; at--) {
      const slot = this.slots[at];
      if (slot.seeding) return this.seed(at, n);
      if (slot.limit !== Infinity) {
        n = Math.min(n, slot.unrequested);
        if (n === 0) return;
        slot.unrequested -= n;
      }
      if (n === Infinity) slot.unbounded = true;
    }
    this.upstream.request(n);
  }

  private seed(at: number, n: number): void {
    const slot = this.slots[at];
    const underWay = slot.owed > 0;
    slot.owed = addDemand(slot.owed, n);
    if (underWay) return;
    if (slot.state === null) return this.stop(failure(nullItem(slot.name)));
    this.pass(slot.state, at + 1);
    slot.seeding = false;
    if (slot.owed > 1) this.ask(at, slot.owed - 1);
    this.finish();
  }

  private finish(): void {
    if (this.done || this.ending === undefined || this.slots.some(isSeeding)) return;
    this.done = true;
    this.deliver(this.ending);
  }

  private deliver(ending: Ending): void {
    if (ending.failed) return this.downstream.onError(ending.error);
    const stage = this.plan.stages[this.slots.length - 1];
    const { state, index } = this.slots[this.slots.length - 1];
    // A fold without a seed has no result for an empty stream.
    if (stage.emitsState === 'last' && (index > 0 || stage.createState !== undefined)) {
      if (state === null) return this.downstream.onError(nullItem(stage.name));
      this.downstream.onNext(state);
    }
    this.downstream.onComplete();
  }
}

const isSeeding = (slot: Slot): boolean => slot.seeding;
