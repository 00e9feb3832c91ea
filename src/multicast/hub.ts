import { Queue } from '../collections/queue.js';
import { COMPLETED, failure, reportLost, type Ending } from '../kit/ending.js';
import { Link, type Handlers } from '../kit/link.js';
import { Outlet } from '../kit/outlet.js';
import { overflowing, type OverflowOptions } from '../kit/overflow.js';
import { followPause, letNewRunsCatchUp, type InRun, type Run } from '../kit/pauses.js';
import { SharedRun } from '../kit/shared-run.js';
import { Source, type Sink } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { schedulerOr, TIME_OPTIONS, type TimeOptions } from '../schedulers/default.js';

export interface HistoryOptions extends TimeOptions {
  /** How many of the newest items to keep for late subscribers. Default: all. */
  size?: number;
  /** For how many milliseconds to keep an item. Default: no limit. */
  maxAge?: number;
}

export const HISTORY_OPTIONS = { size: check.count, maxAge: check.duration, ...TIME_OPTIONS };

export interface HubOptions<T> extends HistoryOptions, OverflowOptions<T> {
  /** Whether the history is a current value: it is pushed like any other item, and forgotten at the end. */
  current?: boolean;
}

export interface Member<T> {
  readonly out: Outlet<T>;
  readonly sink: Sink<T>;
  /** Pushes by the overflow policy. */
  readonly force: (item: T) => void;
  /** The number of the next item that it is to get. */
  position: number;
  /** Whether its run has the context of the hub's. Not known before the hub has a source. */
  sameContext: boolean | undefined;
  /** Whether an item goes on to an operator, which would have to step into the member's run if the hub did not. */
  relays: boolean;
}

/**
 * Gives the same items, in the same order, to any number of subscribers. Items are numbered and go into one log,
 * which each member reads at its own pace. One that is about to leave the log is forced on those that lag behind it.
 */
export class Hub<T> extends Source<T> {
  readonly members = new Set<Member<T>>();
  readonly shared: SharedRun;
  readonly run: Run;
  /** Where the signals come in. */
  readonly link: Link<T>;
  /** Whether a source feeds it. Otherwise it is pushed to, and calls its members in the pusher's context. */
  connected = false;
  /** How the input ended. */
  outcome: Ending | undefined = undefined;
  /** The outcome, once no item is left to enter the log before it. */
  ending: Ending | undefined = undefined;
  /** Whether signals are going round. Those that arrive meanwhile wait their turn. */
  flushing = false;
  /** Whether the outcome has been passed on, to a member or to the hook. */
  protected heard = false;
  /** How many items have entered the log. */
  protected total = 0;
  /** The members as an array, until they change. */
  protected listed: Member<T>[] | undefined = undefined;
  private readonly log = new Queue<T>();
  /** When each item from `kept` on expires, under `maxAge`. */
  private readonly deadlines = new Queue<number>();
  /** The number of the oldest item in the log. */
  private first = 0;
  /** The number of the oldest item that a new member gets. */
  private kept = 0;
  /** How many items have begun to go round. */
  private sent = 0;
  private size: number;
  protected readonly handlers: Handlers<T> = { next: (item) => this.next(item) };

  constructor(
    readonly name: string,
    private readonly options: HubOptions<T>,
    owner?: InRun,
  ) {
    super();
    this.shared = new SharedRun(owner);
    this.run = this.shared.run;
    this.link = new Link<T>(this).handleWith(this.handlers);
    this.size = options.size ?? Infinity;
  }

  /** Whether an item would be taken without overflowing. */
  get ready(): boolean {
    for (const { out, position } of this.members) if (out.demand <= this.total - position) return false;
    return true;
  }

  /** The members as an array, which is faster to go through, and is made anew only after a change. */
  protected get round(): Member<T>[] {
    return (this.listed ??= [...this.members]);
  }

  /** Up to `count` of the items that a new member would start with. */
  newest(count: number): T[] {
    const from = Math.max(this.expire(), this.total - count);
    return Array.from({ length: this.total - from }, (_, offset) => this.log.peek(from + offset - this.first));
  }

  /** `onLeave` runs when the subscriber cancels, or just before it gets its terminal signal. */
  attach(sink: Sink<T>, onLeave?: () => void): void {
    const out = new Outlet(this.name, sink);
    out.open();
    const member = {
      out,
      sink,
      force: overflowing(out, this.options),
      position: this.expire(),
      sameContext: undefined,
      relays: true,
    };
    this.members.add(member);
    this.listed = undefined;
    // Before the first item, at which the subscriber may leave.
    out.onClose(() => {
      this.members.delete(member);
      this.listed = undefined;
      onLeave?.();
      this.changed(member);
    });
    if (!out.closed) this.changed(member);
    out.begin({
      pull: () => {
        this.serve(member);
        this.changed(member);
      },
    });
  }

  next(item: T): void {
    if (!this.connected) letNewRunsCatchUp();
    if (this.ending !== undefined) return;
    const { maxAge } = this.options;
    this.log.push(item);
    this.total++;
    if (maxAge !== undefined) this.deadlines.push(this.now() + maxAge);
    this.flush();
  }

  error(error: unknown): void {
    this.end(failure(error));
  }

  complete(): void {
    this.end(COMPLETED);
  }

  /** Ends the input, behind the `last` items. The first outcome stands. */
  end(outcome: Ending, last: readonly T[] = []): void {
    if (!this.connected) letNewRunsCatchUp();
    if (this.outcome !== undefined) return reportLost(outcome);
    this.outcome = outcome;
    for (const item of last) this.next(item);
    this.close(outcome);
  }

  /** Requests from the input what there is room for. */
  supply(): void {
    this.link.request(Infinity);
  }

  protected close(outcome: Ending): void {
    this.outcome = this.ending = outcome;
    if (this.options.current) this.size = 0;
    this.flush();
  }

  /** A member has joined, requested or left. */
  protected changed(_member: Member<T>): void {}

  private now(): number {
    return schedulerOr(this.options.scheduler).now();
  }

  /** Moves `kept` past the items that are too many or too old, and returns it. */
  private expire(): number {
    const { deadlines } = this;
    while (this.total - this.kept > this.size || (deadlines.size > 0 && deadlines.peek() <= this.now())) {
      this.kept++;
      if (deadlines.size > 0) deadlines.shift();
    }
    return this.kept;
  }

  private flush(): void {
    if (this.flushing) return;
    this.flushing = true;
    while (this.sent < this.total) {
      const position = this.sent++;
      const item = this.log.peek(position - this.first);
      const spent = Math.min(this.expire(), this.sent);
      for (const member of this.round) {
        const outer = this.enter(member);
        if (member.position === position && member.out.ready) {
          member.position++;
          member.out.push(item);
        } else {
          this.serve(member);
        }
        this.leave(member, outer);
      }
      for (; this.first < spent; this.first++) this.log.shift();
    }
    if (this.ending !== undefined) {
      for (const member of this.members) {
        const outer = this.enter(member);
        this.serve(member);
        this.leave(member, outer);
      }
    }
    this.flushing = false;
  }

  /** Steps into a member's run, until `leave` is given the result. */
  protected enter({ out, sameContext }: Member<T>): Run | undefined {
    return this.connected ? this.shared.enter(out, sameContext === true) : this.shared.enterPushing(out);
  }

  protected leave({ out }: Member<T>, outer: Run | undefined): void {
    this.shared.leave(out, outer);
    if (this.connected) followPause(this, out);
  }

  private serve(member: Member<T>): void {
    const { out } = member;
    while (member.position < this.sent && (out.ready || member.position < this.kept || this.options.current)) {
      member.force(this.log.peek(member.position++ - this.first));
    }
    if (this.ending === undefined || member.position < this.total || out.closed) return;
    this.heard = true;
    out.end(this.ending);
  }
}
