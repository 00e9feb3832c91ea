import { Queue } from '../collections/queue.js';
import { addDemand } from '../protocol/demand.js';
import { COMPLETED, failure, type Ending } from '../protocol/ending.js';
import { nullItem } from '../protocol/errors.js';
import { cleanUp } from '../protocol/hooks.js';
import type { Subscription } from '../protocol/interfaces.js';
import type { Closing } from '../run/closing.js';
import { currentRun, type Run } from '../run/run.js';
import { LONGEST_STRIDE } from '../run/slice.js';
import { watchResult } from './callbacks.js';
import { Cleanups } from './cleanups.js';
import { Cursor, itemAt, type Indexed } from './cursor.js';
import type { Discard } from './discards.js';
import { releaseFor, reportLost } from './ending.js';
import { address } from './graph/address.js';
import type { Edge, StagePart } from './graph/graph.js';
import { Insight, partOf } from './graph/outlet-view.js';
import { Link, type Handlers } from './link.js';
import type { Sink } from './sink.js';
import type { Source } from './source.js';
import { attachWithin } from './stack-break.js';
import type { Traits } from './traits.js';

/** How an operator answers its downstream. If one of these throws, the stream fails. */
export interface Behaviour {
  /** @internal Runs when the main upstream has been subscribed, before the downstream is. */
  opening?(): void;
  /** Runs once, when the downstream has been subscribed. */
  start?(): void;
  /** The downstream has asked for `n` more. Never called while an item is being emitted. */
  request?(n: number): void;
  /** The drain loop's step: runs after each request and each `drain()`, and never inside itself. */
  pull?(): void;
  /** The downstream has cancelled. Runs before anything is released. */
  cancel?(): void;
}

const PASSIVE: Behaviour = {};

/** How many items a producer that does not wait may push during a pause, before the pause is cut short. */
const LONGEST_WAIT = 1024;

/**
 * The downstream side of an operator. It counts demand, queues what is pushed beyond it, keeps
 * signals from nesting, and releases what the operator holds as soon as the stream ends.
 */
export class Outlet<T> {
  /** Whether the stream has been ended or cancelled. Items pushed from then on are discarded. */
  closed = false;
  /** @internal Whether the downstream has had its terminal signal. */
  completed = false;
  /** @internal Whether it has had that, or its cancel has returned. */
  settled = false;
  /** @internal */
  readonly run: Run;
  /** @internal */
  readonly insight: Insight | undefined;
  /** @internal */
  onDiscard: Discard | undefined;
  /** @internal Whether its items are arrays of those that it took in, which are then discarded one by one. */
  batches = false;
  /** @internal Whether the streams that it subscribes to from now on are made of its items. */
  flattens = false;
  /** @internal Its first input, or the one that has taken the place of that. */
  input: Edge | undefined = undefined;
  /** @internal How many items it is working on. */
  working: (() => number) | undefined = undefined;
  /** @internal */
  readonly depth: number;
  /** @internal */
  traits: Traits | undefined = undefined;
  /** @internal */
  downstream: Sink<T>;
  /** Whether the downstream is gone: it has cancelled, or has had its terminal signal. */
  private gone = false;
  private requested = 0;
  private unannounced = 0;
  private queue: Queue<T> | undefined = undefined;
  private ending: Ending | undefined = undefined;
  private cursor: Cursor<T> | undefined = undefined;
  private behaviour: Behaviour | undefined = undefined;
  // Copied out of `behaviour`, whose many shapes would make reading it for each request slow.
  private announce: Behaviour['request'] = undefined;
  private pull: Behaviour['pull'] = undefined;
  private emitting = false;
  private drainMissed = false;
  private pulling = false;
  private pullMissed = false;
  private upstream: Link<unknown> | undefined = undefined;
  private links: Set<Link<unknown>> | undefined = undefined;
  private cleanups: Cleanups | undefined = undefined;
  /** Whether a signal is under way that a pause has interrupted. */
  private suspended = false;

  /** @internal */
  constructor(
    readonly name: string,
    downstream: Sink<T>,
  ) {
    this.downstream = downstream;
    this.run = downstream.run;
    this.onDiscard = this.run.watched ? downstream.onDiscard : undefined;
    this.insight = this.run.watched ? new Insight() : undefined;
    this.depth = (downstream.depth ?? 0) + 1;
  }

  /** Items that the downstream has asked for and that have not been pushed yet. */
  get demand(): number {
    return Math.max(0, -this.backlog);
  }

  /** Items that have been pushed beyond demand. Negative while demand is unmet. */
  get backlog(): number {
    return (this.queue === undefined ? 0 : this.queue.size) - this.requested;
  }

  /** Whether an item pushed now would be delivered at once. When that changes to true, `pull` is called. */
  get ready(): boolean {
    return this.requested > 0 && !this.emitting && !this.closed;
  }

  /** Delivers an item, or queues it until it is wanted. */
  push(item: T): void {
    if (this.closed) return this.discardOutput(item);
    if (item === null) return this.error(nullItem(this.name));
    if (this.emitting || this.requested === 0 || !this.run.going) return this.pushLater(item);
    this.emit(item);
    if (this.drainMissed) this.drain();
  }

  /** Takes back the oldest queued item. There must be one. */
  retract(): T {
    return this.queue!.shift();
  }

  /** Completes the stream, behind any queued items. */
  complete(): void {
    this.end(COMPLETED);
  }

  /** Fails the stream, behind any queued items. If it has already ended, the error goes to the hook. */
  error(error: unknown): void {
    this.end(failure(error));
  }

  /** Completes or fails the stream, as `ending` says. */
  end(ending: Ending): void {
    if (currentRun() !== this.run) return this.run.enter(this.end.bind(this, ending));
    if (this.closed) return reportLost(ending);
    if (ending.failed) address(ending.error, this.name, this);
    if (ending.failed) releaseFor(ending, this.release.bind(this));
    else this.release();
    // A clean-up may have made the downstream cancel.
    if (this.gone) return reportLost(ending);
    this.ending = ending;
    if (ending.failed && this.cleanups !== undefined) (this.run.carried ??= new Map()).set(this, ending.error);
    this.drain();
  }

  /** Delivers what is queued and wanted, then runs `pull`. Safe to call at any time. */
  drain(): void {
    if (this.emitting) {
      this.drainMissed = true;
      return;
    }
    if (!this.run.going) return this.drainLater();
    const { queue } = this;
    if (queue !== undefined) while (queue.size > 0 && this.requested > 0 && !this.emitting) this.emit(queue.shift());
    if (this.emitting) return;
    this.drainMissed = false;
    if (this.closed) return this.finish();
    try {
      this.announceDemand();
      this.pullUntilQuiet();
    } catch (error) {
      this.error(error);
    }
  }

  /** Subscribes to another upstream, asking for `demand` items. It is cancelled when the stream ends. */
  connect<U>(source: Source<U>, demand: number, handlers: Handlers<U>): Link<U> {
    const link = this.link<U>();
    link.requestUpTo(demand);
    this.attach(source, link, handlers);
    return link;
  }

  /** @internal Connects to a stream whose items only say when to act. */
  listen<U>(source: Source<U>, handlers: Handlers<U>): void {
    const link = this.link<U>().forSignals();
    link.request(Infinity);
    this.attach(source, link, handlers);
  }

  /** The first half of `connect`, for handlers that use their link before `connect` could return it. */
  link<U>(): Link<U>;
  /** @internal */
  link<U>(onSubscribed: () => void): Link<U>;
  link<U>(onSubscribed?: () => void): Link<U> {
    const link = new Link<U>(this, onSubscribed);
    if (this.closed) link.cancel();
    // Most operators have one link at a time, and are spared the set.
    else if (this.upstream === undefined || this.upstream.closed) this.upstream = link;
    else (this.links ??= new Set()).add(link);
    return link;
  }

  /** The second half of `connect`. */
  attach<U>(source: Source<U>, link: Link<U>, handlers: Handlers<U>): void {
    if (this.flattens) link.inner = true;
    else if (!link.inner && (this.input?.closed ?? true)) this.input = link;
    if (this.run.inspected && !link.inner) this.insight?.noteInput(source, link);
    // A stream that subscribes to itself from a promise has nothing else to count.
    if (this.run.begun) this.run.spend(1, false);
    if (link.closed) source.forgo(this.onDiscard);
    else if (this.run.going) attachWithin(this.depth, source, link.handleWith(handlers));
    else this.attachLater(source, link, handlers);
  }

  /**
   * Runs `cleanup` once, when the stream has ended or been cancelled, and the stages above have released what they held.
   * The run waits for a promise that it returns, and fails if that does.
   */
  onRelease(cleanup: () => unknown): void {
    this.ownCleanups().add(cleanup, 'afterUpstreams');
  }

  /** Like `onRelease`, for what must not wait for the stages above, such as stopping a timer. */
  onClose(action: () => unknown): void {
    this.ownCleanups().add(action, 'atOnce');
  }

  /** Reports to `doOnDiscard` an item that the operator took in and will never pass on. */
  discard(item: unknown): void {
    const { onDiscard } = this;
    if (onDiscard !== undefined) this.run.enter(() => onDiscard(item));
  }

  /** Names the items that the operator holds. Those that are still there when the stream ends are discarded. */
  holds(items: () => Iterable<unknown>): void {
    this.insight?.holdings.push(items);
    if (this.onDiscard !== undefined) this.onClose(() => [...items()].forEach((item) => this.discard(item)));
  }

  /** Counts steps of work that emits nothing. If it returns true, return from `pull`, which is called again later. */
  spend(steps = 1): boolean {
    if (!this.run.spend(steps, false)) return false;
    this.run.attend(this.drain.bind(this));
    return true;
  }

  /** Runs code that a timer, a promise or an event has woken, in the subscriber's context. If it throws, the stream fails. */
  attempt(action: () => void): void {
    if (currentRun() !== this.run) return this.run.enter(this.attempt.bind(this, action));
    try {
      const result: unknown = action();
      if (result !== undefined) watchResult(this, result);
    } catch (error) {
      this.error(error);
    }
  }

  /** @internal */
  request(n: number): void {
    if (this.gone) return;
    this.requested = addDemand(this.requested, n);
    this.unannounced = addDemand(this.unannounced, n);
    this.drain();
  }

  /** @internal */
  cancel(): void {
    if (this.gone) return;
    const { ending, queue } = this;
    this.gone = true;
    this.requested = 0;
    this.queue = this.ending = undefined;
    this.run.carried?.delete(this);
    if (ending !== undefined) reportLost(ending);
    if (!this.closed) {
      this.closed = true;
      if (this.behaviour?.cancel !== undefined) cleanUp(this.behaviour.cancel);
      this.release();
    }
    if (queue !== undefined && this.onDiscard !== undefined) for (const item of queue) this.discardOutput(item);
    this.settled = true;
    this.cleanups?.handOver();
  }

  /** @internal Begins a clean-up now, which the stream's end will wait for. */
  waitFor(cleanup: () => unknown): void {
    this.ownCleanups().begin([cleanup]);
  }

  /** @internal */
  awaits(closing: Closing): void {
    this.ownCleanups().join(closing);
  }

  /** @internal Subscribes the downstream. What it requests meanwhile waits for `begin`. */
  open(behaviour?: Behaviour): void {
    this.behaviour = behaviour;
    this.emitting = true;
    if (behaviour?.opening !== undefined) this.attempt(behaviour.opening);
    this.downstream.onSubscribe(this);
    this.emitting = false;
  }

  /** @internal */
  begin(behaviour: Behaviour = PASSIVE, announce: Behaviour['request'] = behaviour.request): void {
    if (this.closed) return this.drain();
    this.behaviour = behaviour;
    this.announce = announce;
    this.pull = behaviour.pull;
    if (behaviour.start !== undefined) this.attempt(behaviour.start);
    this.drain();
  }

  /** @internal Delivers as much of the cursor's stretch as is wanted. The outlet must be `ready`. */
  pushSlice(cursor: Cursor<T>): void {
    if (!this.run.going) return;
    const from = cursor.position;
    cursor.end = Math.min(cursor.end, from + this.requested);
    this.cursor = cursor;
    this.emitting = true;
    try {
      cursor.readInto(this.downstream);
    } finally {
      this.emitting = false;
    }
    this.cursor = undefined;
    this.requested -= cursor.position - from;
    if (this.run.pause !== undefined) this.suspend();
    else if (this.drainMissed) this.drain();
  }

  /** @internal Delivers all of `indexed` if all of it is wanted now, and says whether it did. */
  pushAll(indexed: Indexed<T> & Pick<Source<T>, 'forgo'>): boolean {
    const { length } = indexed;
    if (!this.ready || length > this.requested) return false;
    if (length === 1) this.push(itemAt(indexed, 0));
    else if (this.run.affords(length)) this.pushStretch(indexed, length);
    else return false;
    return true;
  }

  /** @internal Holds back all signals until the steps that the pause has so far have been taken. */
  suspend(): void {
    this.emitting = this.suspended = true;
    this.run.attend(() => {
      this.emitting = this.suspended = false;
      this.drain();
    });
  }

  /** @internal */
  unlinked(link: Subscription): void {
    this.links?.delete(link as Link<unknown>);
  }

  /** @internal */
  edges(): Edge[] {
    const links = [this.upstream, ...(this.links ?? [])].filter((link) => link?.closed === false);
    return [...new Set([...(this.insight?.inputs.values() ?? []), this.input, ...links])].filter(
      (edge) => edge !== undefined,
    );
  }

  /** @internal */
  parts(): StagePart[] {
    return [partOf(this, this.behaviour ?? PASSIVE, this.queue?.size ?? 0)];
  }

  private ownCleanups(): Cleanups {
    return (this.cleanups ??= new Cleanups(this));
  }

  private pushStretch(indexed: Indexed<T> & Pick<Source<T>, 'forgo'>, length: number): void {
    const cursor = new Cursor(indexed);
    cursor.run = this.run;
    cursor.end = length;
    this.run.steps -= Math.min(length, LONGEST_STRIDE);
    this.pushSlice(cursor);
    // What a pause or a cancel has left over is queued or discarded.
    while (cursor.position < Math.min(length, indexed.length) && !this.closed)
      this.push(itemAt(indexed, cursor.position++));
    indexed.forgo(this.onDiscard, cursor.position);
  }

  private emit(item: T): void {
    this.requested--;
    this.emitting = true;
    try {
      this.downstream.onNext(item);
    } finally {
      this.emitting = false;
    }
    // Only a loop that asks `ready` can stop, so only such a one begins a pause.
    if (this.pulling === true ? this.run.spend(1) : this.run.pause !== undefined) this.suspend();
  }

  private pushLater(item: T): void {
    const { run } = this;
    const queue = (this.queue ??= new Queue());
    queue.push(item);
    this.drainMissed = true;
    if (this.suspended) while (queue.size > LONGEST_WAIT && this.suspended && run.catchUp());
    else if (this.requested > 0) this.drain();
  }

  private drainLater(): void {
    // Nothing may overtake the items that are queued and wanted.
    if (this.run.pause !== undefined && this.queue?.size && this.requested > 0) this.suspend();
    else this.run.attend(this.drain.bind(this));
  }

  private attachLater<U>(source: Source<U>, link: Link<U>, handlers: Handlers<U>): void {
    this.run.attend(() => this.attach(source, link, handlers));
  }

  private discardOutput(item: T): void {
    if (this.onDiscard === undefined || item === null) return;
    for (const part of this.batches ? (item as unknown[]) : [item]) this.discard(part);
  }

  private announceDemand(): void {
    const n = this.unannounced;
    if (n === 0 || this.announce === undefined) return;
    this.unannounced = 0;
    this.announce(n);
  }

  // 3.3: a pull that causes another is repeated, not nested.
  private pullUntilQuiet(): void {
    if (this.pull === undefined) return;
    this.pullMissed = true;
    if (this.pulling) return;
    this.pulling = true;
    while (this.pullMissed && !this.closed && !this.spend()) {
      this.pullMissed = false;
      this.pull();
      // The loop that `ready` has stopped goes on after what it did on its way out.
      if (this.suspended) return this.run.attend(this.pullAgain.bind(this));
    }
    this.pulling = false;
  }

  private pullAgain(): void {
    this.pulling = false;
    this.drain();
  }

  private finish(): void {
    const { cleanups } = this;
    if (this.ending === undefined || this.queue?.size || cleanups?.allowEnd() === false) return;
    const ending = cleanups === undefined ? this.ending : cleanups.takeEnding(this.ending);
    this.ending = undefined;
    this.gone = this.settled = this.completed = true;
    this.run.carried?.delete(this);
    if (ending.failed) this.downstream.onError(ending.error);
    else this.downstream.onComplete();
  }

  private release(): void {
    this.closed = true;
    if (this.cursor !== undefined) this.cursor.end = 0;
    this.upstream?.cancel();
    this.links?.forEach((link) => link.cancel());
    this.cleanups?.run();
  }
}
