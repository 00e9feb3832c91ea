import { watchResult } from '../kit/callbacks.js';
import type { Cursor } from '../kit/cursor.js';
import type { Discard } from '../kit/discards.js';
import { COMPLETED, failure, reportLost, type Ending } from '../kit/ending.js';
import { address, isRaisedBy } from '../kit/graph/address.js';
import type { Edge, StagePart } from '../kit/graph/graph.js';
import { discardsOf, isTimed } from '../kit/graph/observing.js';
import { cancelUpstream, type Closing } from '../kit/lifetime.js';
import { afterPause, isActive, isPaused, type Run } from '../kit/pauses.js';
import type { Sink } from '../kit/source.js';
import { addDemand } from '../protocol/demand.js';
import { nullItem } from '../protocol/errors.js';
import type { Subscription } from '../protocol/interfaces.js';
import type { ChainState } from './chain-state.js';
import type { Loops } from './compile.js';
import { mayGenerate } from './generate.js';
import { partsOfChain } from './parts.js';
import { pass } from './plain.js';
import { tuning } from './profile.js';
import { Slot, slotsFrom, type Stage } from './slot.js';
import { Timing } from './timing.js';

/** What the subscriptions to one chain of stages share. */
export interface Plan {
  readonly stages: readonly Stage[];
  /** Set once the chain has proved hot. */
  readonly loops: Loops | undefined;
  /** Counts items that took the plain path. */
  warm(items: number): void;
}

/** One subscription to a chain of synchronous stages. It behaves as one subscriber for each stage would. */
export class Chain implements Sink<unknown>, Subscription, ChainState {
  /** A field, so that compiled code can take its place and be called directly. */
  onNext: (item: unknown) => void = this.passWarming;
  done = false;
  /** Whether the item on its way is the last. */
  spent = false;
  second: unknown = undefined;
  completed = false;
  readonly run: Run;
  readonly onDiscard: Discard | undefined;
  readonly first: Slot;
  private readonly last: Slot;
  upstream!: Subscription;
  label: string | undefined = undefined;
  /** The stage at which the last item stopped, which is where an error has come from. */
  culprit: Slot | undefined = undefined;
  private timing: Timing | undefined = undefined;
  /** The clean-ups above, while the end waits for them. */
  private closing: Closing | undefined = undefined;
  /** Whether the downstream has cancelled. `done` is also set when the run ends by itself. */
  private cancelled = false;
  /** What the downstream has requested inside `onSubscribe`, or -1 once that has returned. */
  private earlyDemand = 0;
  /** The ending, while it waits behind a seed or for clean-ups. */
  private ending: Ending | undefined = undefined;

  constructor(
    private readonly plan: Plan,
    readonly downstream: Sink<unknown>,
  ) {
    const { stages } = plan;
    this.run = downstream.run;
    this.onDiscard = discardsOf(this.run, downstream);
    this.first = this.last = new Slot(stages[0], undefined, this);
    for (let at = 1; at < stages.length; at++) this.last = new Slot(stages[at], this.last, this);
    if (!isTimed(this)) return;
    this.timing = new Timing(slotsFrom(this.first));
    this.onNext = this.passTiming;
  }

  get depth(): number | undefined {
    return this.downstream.depth;
  }

  /** Whether compiled code is still to take the place of `onNext`. */
  get warming(): boolean {
    return this.onNext === this.passWarming && this.onDiscard === undefined && mayGenerate();
  }

  get received(): number {
    return this.first.index;
  }

  onSubscribe(upstream: Subscription): void {
    this.upstream = upstream;
    this.downstream.onSubscribe(this);
    const demand = this.earlyDemand;
    this.earlyDemand = -1;
    if (demand > 0) this.request(demand);
  }

  onSlice(cursor: Cursor<unknown>): void {
    const { plan, timing } = this;
    if (timing !== undefined && this.timeSome(timing, cursor)) return;
    try {
      // Compiled code does not account for what it drops.
      while (plan.loops === undefined || this.onDiscard !== undefined) if (!this.passSample(cursor)) return;
      if (cursor.indexed.items === undefined) plan.loops.range(this, cursor);
      else plan.loops.array(this, cursor);
    } catch (error) {
      this.error(error);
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
    else this.ask(this.last, n);
  }

  cancel(): void {
    this.cancelled = true;
    if (!this.done) this.leaveUpstream();
    this.closing?.handOver();
    this.closing = undefined;
    this.discardState();
    reportLost(this.takeEnding());
  }

  watchResult(result: unknown): void {
    if (result !== undefined) watchResult(this, result);
  }

  discard(item: unknown): void {
    this.onDiscard?.(item);
  }

  /** Accounts for an item that has got no further than `slot`. */
  dropped(slot: Slot | undefined, item: unknown): void {
    this.culprit = slot;
    this.onDiscard?.(slot?.stage.takesPairs ? [item, this.second] : item);
  }

  stoppedAt(slot: Slot, item: unknown): undefined {
    this.spent = true;
    this.dropped(slot, item);
  }

  /** Asks for items in place of the `count` that a stage has dropped. */
  replace(slot: Slot, count: number): void {
    if (slot.unbounded === false) this.ask(slot.previous, count);
  }

  /** Ends the stream from inside the run. */
  stop(ending: Ending = COMPLETED): void {
    if (this.done) return reportLost(ending);
    this.leaveUpstream();
    const { closing } = this;
    this.ending = ending;
    // A clean-up upstream may have made the downstream cancel.
    if (this.cancelled) this.cancel();
    else if (closing === undefined) this.deliver();
    else closing.whenDone(() => afterPause(this, () => this.cancelled || this.deliver()));
  }

  error(error: unknown): void {
    const suspects = [this.culprit ?? this.first, ...slotsFrom(this.first)];
    const slot = suspects.find(({ stage }) => isRaisedBy(error, stage.name)) ?? suspects[0];
    address(error, slot.name, this, slot);
    this.stop(failure(error));
  }

  edges(): Edge[] {
    return [this];
  }

  parts(): StagePart[] {
    return partsOfChain(this, this.timing);
  }

  private passTiming(item: unknown): void {
    const { loops } = this.plan;
    if (this.timing!.untimed-- <= 0) this.timing!.sample(this.passOne.bind(this, item, this.first));
    else if (loops === undefined || this.onDiscard !== undefined) this.passCounting(item);
    else loops.one.call(this, item);
  }

  /** Times the first item of a stretch, or all if they are slow. Says whether that was all. */
  private timeSome(timing: Timing, cursor: Cursor<unknown>): boolean {
    if (timing.untimed >= cursor.end - cursor.position)
      return ((timing.untimed -= cursor.end - cursor.position), false);
    for (let item; (item = cursor.read()) !== null;) this.passTiming(item);
    return true;
  }

  private leaveUpstream(): void {
    this.done = true;
    if (this.ending === undefined) this.closing = cancelUpstream(this, this.upstream);
    else reportLost(this.takeEnding());
  }

  private takeEnding(): Ending {
    const ending = this.ending ?? COMPLETED;
    this.ending &&= COMPLETED;
    return ending;
  }

  private discardState(): void {
    const { last } = this;
    if (this.onDiscard === undefined || this.completed || last.index === 0) return;
    last.index = 0;
    for (const item of [...(last.stage.holds?.(last.state as never) ?? [])]) this.onDiscard(item);
  }

  private passWarming(item: unknown): void {
    const { plan } = this;
    if (plan.loops !== undefined && this.onDiscard === undefined) {
      this.onNext = plan.loops.one;
      return this.onNext(item);
    }
    this.passCounting(item);
  }

  private passCounting(item: unknown): void {
    this.plan.warm(1);
    this.passOne(item, this.first);
  }

  private passOne(item: unknown, from: Slot | undefined): void {
    try {
      const last = pass(this, item, from);
      if (last !== undefined) this.replaceDropped(last);
    } catch (error) {
      this.error(error);
    }
    if (this.spent === true) this.stop();
  }

  /** Takes one sample of the cursor's items along the plain path, and tells whether there may be more. */
  private passSample(cursor: Cursor<unknown>): boolean {
    const from = cursor.position;
    const end = from + tuning.sample;
    const first = cursor.read();
    if (first !== null) pass(this, first, this.first, cursor, end);
    const { position } = cursor;
    this.plan.warm(position - from);
    // Nobody sees the requests to an array or a range, so they can wait until here.
    for (let slot: Slot | undefined = this.first; slot !== undefined; slot = slot.next) this.replaceDropped(slot);
    if (this.spent === true) this.stop();
    return position === end && !isPaused(this);
  }

  private replaceDropped(slot: Slot): void {
    const { dropped } = slot;
    slot.dropped = 0;
    if (dropped > 0) this.replace(slot, dropped);
  }

  /** Takes a request up through the stages, from `slot`. */
  private ask(slot: Slot | undefined, n: number): void {
    if (this.done) return;
    for (; slot !== undefined; slot = slot.previous) {
      if (slot.seeding === true) return this.seed(slot, n);
      if (slot.limit !== undefined) {
        n = Math.min(n, slot.unrequested);
        if (n === 0) return;
        slot.unrequested -= n;
      }
      if (n === Infinity) slot.unbounded = true;
    }
    this.upstream.request(n);
  }

  private seed(slot: Slot, n: number): void {
    const underWay = slot.owed > 0;
    slot.owed = addDemand(slot.owed, n);
    if (underWay) return;
    if (slot.state === null) return ((this.culprit = slot), this.error(nullItem(slot.name)));
    this.passOne(slot.state, slot.next);
    if (isActive(this)) this.seeded(slot);
    else afterPause(this, () => this.seeded(slot));
  }

  private seeded(slot: Slot): void {
    slot.seeding = false;
    if (slot.owed > 1) this.ask(slot, slot.owed - 1);
    this.finish();
  }

  private finish(): void {
    if (this.done || this.ending === undefined) return;
    for (let slot: Slot | undefined = this.first; slot !== undefined; slot = slot.next)
      if (slot.seeding === true) return;
    this.done = true;
    this.deliver();
  }

  private refuseNullResult(): void {
    const error = nullItem(this.last.name);
    address(error, this.last.name, this, this.last);
    this.downstream.onError(error);
  }

  private deliver(): void {
    const ending = this.closing === undefined ? this.takeEnding() : this.closing.takeEnding(this.takeEnding());
    this.closing = undefined;
    if (ending.failed) this.discardState();
    else this.completed = true;
    if (ending.failed) return this.downstream.onError(ending.error);
    const { stage, state, index } = this.last;
    // A fold without a seed has no result for an empty stream.
    if (stage.emitsState === 'last' && (index > 0 || stage.createState !== undefined)) {
      if (state === null) return this.refuseNullResult();
      this.downstream.onNext(state);
    }
    this.downstream.onComplete();
  }
}
