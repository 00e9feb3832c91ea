import { Chain } from '../fusion/chain.js';
import type { Cursor } from '../kit/cursor.js';
import { reportLost, type Ending } from '../kit/ending.js';
import { discardsOf } from '../kit/graph/observing.js';
import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import type { Outlet } from '../kit/outlet.js';
import { overflowing, type OverflowOptions } from '../kit/overflow.js';
import { catchUp, isActive, isPaused, letNewRunsCatchUp, type InRun } from '../kit/pauses.js';
import { scope } from '../kit/scope.js';
import type { Sink } from '../kit/source.js';
import { Hub, type HistoryOptions, type Member } from './hub.js';

export interface Pace<T> extends HistoryOptions, OverflowOptions<T> {
  /** How many items to read ahead of the slowest member. */
  prefetch?: number;
  /** How many items a member may fall behind the history. Without it, all move in step, and none without a member. */
  slack?: number;
  /** Whether to read only as far as some member has asked. */
  lazy?: boolean;
}

/** A hub that slows its input: items wait in front of the log until every member has room for them. */
export class PacedHub<T> extends Hub<T> {
  /** Never asked for anything: it serves as a queue that has an overflow policy and keeps the end behind the items. */
  protected readonly waiting: Outlet<T>;
  private readonly hold: (item: T) => void;
  /** The members that have no room. */
  private readonly laggards = new Set<Member<T>>();
  /** How many more items all the other members are known to have room for. */
  private room = Infinity;
  /** How far to read. */
  private wanted: number;
  private draining = false;
  private readonly inStep: boolean;
  /** The end, once it has come out of `waiting`. It still has to wait for the item that is going round. */
  private due: Ending | undefined = undefined;

  constructor(
    name: string,
    protected readonly pace: Pace<T>,
    owner?: InRun,
  ) {
    const { size, maxAge, scheduler } = pace;
    super(name, { size, maxAge, scheduler, capacity: Infinity }, owner);
    this.inStep = pace.slack === undefined;
    this.wanted = pace.lazy ? 0 : Infinity;
    this.waiting = scope(name, this, (ending) => {
      this.due = ending.failed ? ending : this.outcome;
      this.supply();
    });
    this.handlers.slice = (cursor) => this.passStretch(cursor);
    this.waiting.onClose(() => this.link.cancel());
    this.hold = overflowing(this.waiting, { ...pace, capacity: pace.capacity ?? Infinity });
  }

  override get ready(): boolean {
    return !this.waiting.closed && (this.passable || this.waiting.backlog < this.pace.capacity!);
  }

  private get passable(): boolean {
    return !this.draining && this.laggards.size === 0 && (this.members.size > 0 || !this.inStep);
  }

  override next(item: T): void {
    if (!this.connected) letNewRunsCatchUp();
    // A pause of a member must not cause an overflow.
    if (!this.passable && this.waiting.backlog >= this.pace.capacity!) {
      for (const { out } of this.laggards) while (!this.ready && catchUp(out));
    }
    if (this.passable && !this.waiting.closed && this.waiting.backlog === 0) this.pass(item);
    else this.hold(item);
    this.supply();
  }

  override end(ending: Ending): void {
    if (!this.connected) letNewRunsCatchUp();
    if (this.waiting.closed) return reportLost(ending);
    this.outcome = ending;
    if (this.members.size === 0 && this.connected) this.reportUnheard();
    this.waiting.complete();
  }

  /** Takes a subscriber that no other can follow. When that leaves, the hub stops, and what waits is its to discard. */
  attachOnly(sink: Sink<T>): void {
    this.waiting.onDiscard = discardsOf(sink.run, sink);
    this.attach(sink, () => this.stop());
  }

  /** Cancels the input and lets go of what waits. The members hear no more. */
  stop(): void {
    this.waiting.cancel();
    this.reportUnheard();
  }

  protected override changed(member: Member<T>): void {
    this.wanted = Math.max(this.wanted, member.position + member.out.demand);
    this.measure(member);
    if (this.members.size === 0 && this.connected) this.reportUnheard();
    this.supply();
  }

  private reportUnheard(): void {
    if (this.heard || this.outcome === undefined) return;
    this.heard = true;
    reportLost(this.outcome);
  }

  private measure(member: Member<T>): void {
    const room = member.out.closed ? Infinity : (this.pace.slack ?? 0) - member.out.backlog;
    if (room <= 0) return void this.laggards.add(member);
    this.laggards.delete(member);
    this.room = Math.min(this.room, room);
  }

  private pass(item: T): void {
    this.draining = true;
    if (this.inStep) this.broadcast(item);
    else super.next(item);
    this.draining = false;
    if (--this.room > 0) return;
    this.room = Infinity;
    for (const member of this.members) this.measure(member);
  }

  /** Passes a stretch round with nothing to count, if every member wants it all and none of them can begin a pause. */
  private passStretch(cursor: Cursor<T>): void {
    const { round, waiting } = this;
    if (!this.inStep || !this.passable || waiting.backlog > 0 || this.room !== Infinity) return;
    if (!round.every((member) => !member.relays && this.mayCall(member))) return;
    // A call site that has seen both kinds of `onNext` stays slow for good.
    if (round.some(({ sink }) => sink instanceof Chain && sink.warming)) return;
    this.draining = true;
    const sinks = round.map(({ sink }) => sink);
    for (let item; this.listed === round && waiting.closed === false && (item = cursor.read()) !== null;) {
      for (let at = 0; at < sinks.length; at++)
        if (this.listed === round || !round[at].out.closed) sinks[at].onNext(item);
    }
    this.draining = false;
    this.supply();
  }

  /** Whether a member's sink may be called past its outlet, which would only count demand and change the context. */
  private mayCall({ out, sameContext }: Member<T>): boolean {
    return sameContext === true && this.shared.keepsContext && out.ready && !isPaused(out) && !isPaused(this);
  }

  /** Members that move in step all have demand, and so need no log. If all is unbounded, it need not be counted. */
  private broadcast(item: T): void {
    const { round } = this;
    const unbounded = this.room === Infinity;
    for (let at = 0; at < round.length; at++) {
      const member = round[at];
      const { out } = member;
      if (out.closed) continue;
      // Stepping into a run costs as much as all the rest.
      if (unbounded && !member.relays && this.mayCall(member)) {
        member.sink.onNext(item);
        continue;
      }
      const outer = this.enter(member);
      if (unbounded && out.ready && isActive(out)) {
        member.sink.onNext(item);
        if (isPaused(out)) out.suspend();
      } else {
        out.push(item);
      }
      this.leave(member, outer);
    }
  }

  override supply(): void {
    const { waiting, pace } = this;
    if (this.draining) return;
    while (waiting.backlog > 0 && this.passable) this.pass(waiting.retract());
    if (this.due !== undefined && this.ending === undefined) this.close(this.due);
    else if (waiting.closed) waiting.drain();
    else this.read(Math.min(pace.prefetch ?? DEFAULT_PREFETCH, this.wanted - this.total));
  }

  protected read(ahead: number): void {
    this.link.prefetch(ahead, this.waiting.backlog);
  }
}
