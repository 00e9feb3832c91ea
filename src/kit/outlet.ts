import { Queue } from '../collections/queue.js';
import { addDemand } from '../protocol/demand.js';
import { nullItem } from '../protocol/errors.js';
import { cleanUp } from '../protocol/hooks.js';
import { currentRun, type Run } from '../run/run.js';
import { watchResult } from './callbacks.js';
import { Cleanups } from './cleanups.js';
import { Cursor } from './cursor.js';
import type { Discard } from './discards.js';
import { COMPLETED, failure, reportLost, type Ending } from './ending.js';
import { address } from './graph/address.js';
import type { Edge, StagePart } from './graph/graph.js';
import { discardsOf } from './graph/observing.js';
import { partOf } from './graph/outlet-view.js';
import { Link, type Handlers } from './link.js';
import type { Sink } from './sink.js';
import type { Source } from './source.js';
import type { Traits } from './traits.js';
import { Upstreams } from './upstreams.js';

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
const LONGEST_QUEUE_IN_PAUSE = 1024;

/**
 * The downstream side of an operator. It counts demand, queues what is pushed beyond it, keeps
 * signals from nesting, and releases what the operator holds as soon as the stream ends.
 */
export class Outlet<T> {
  /** Whether the stream has been ended or cancelled. Items pushed from then on are discarded. */
  closed = false;
  /** @internal */
  readonly run: Run;
  /** @internal */
  downstream: Sink<T>;
  /** @internal */
  readonly depth: number;
  /** @internal */
  onDiscard: Discard | undefined;
  /** @internal What `holds` has been given, in a run that is observed. */
  readonly holdings: (() => Iterable<unknown>)[] | undefined;
  /** @internal Whether its items are arrays of those that it took in, which are then discarded one by one. */
  batches = false;
  /** @internal */
  traits: Traits | undefined = undefined;
  private readonly pacer: Run['pacer'];
  private subscription: 'open' | 'cancelling' | 'cancelled' | 'ended' = 'open';
  private requested = 0;
  private unannounced = 0;
  private queue: Queue<T> | undefined = undefined;
  private ending: Ending | undefined = undefined;
  private cursor: Cursor<T> | undefined = undefined;
  private behaviour: Behaviour = PASSIVE;
  // Copied out of `behaviour`, whose many shapes would make reading it for each request slow.
  private announce: Behaviour['request'] = undefined;
  private pull: Behaviour['pull'] = undefined;
  private emitting = false;
  /** Whether it counts as emitting only because a pause has interrupted a signal. */
  private suspended = false;
  private drainMissed = false;
  private pulling = false;
  private pullMissed = false;
  private links: Upstreams | undefined = undefined;
  private releases: Cleanups | undefined = undefined;

  /** @internal */
  constructor(
    readonly name: string,
    downstream: Sink<T>,
  ) {
    const run = (this.run = downstream.run);
    this.pacer = run.pacer;
    this.downstream = downstream;
    this.depth = (downstream.depth ?? 0) + 1;
    this.onDiscard = discardsOf(run, downstream);
    this.holdings = run.observation && [];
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
    return this.requested > 0 && this.emitting === false && this.closed === false;
  }

  /** Delivers an item, or queues it until it is wanted. */
  push(item: T): void {
    if (!this.ready || item === null || !this.run.active) return this.pushLater(item);
    this.emit(item);
    if (this.drainMissed === true) this.drain();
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
    const { run } = this;
    if (currentRun() !== run) return run.enter(this.end.bind(this, ending));
    if (this.closed) return reportLost(ending);
    this.closed = true;
    if (ending.failed) run.errors.hold(ending.error);
    if (ending.failed) address(ending.error, this.name, this);
    if (run.lifetime.calls === 0) this.release();
    else this.cleanups.cancelTogether(this.release.bind(this));
    this.ending = ending;
    // A clean-up may have made the downstream cancel.
    if (this.subscription !== 'open') return reportLost(this.takeEnding());
    this.drain();
  }

  /** Delivers what is queued and wanted, then runs `pull`. Safe to call at any time. */
  drain(): void {
    if (this.emitting === true) {
      this.drainMissed = true;
      return;
    }
    if (!this.run.active) return this.drainLater();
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

  /** The first half of `connect`, for handlers that use their link before `connect` could return it. */
  link<U>(): Link<U> {
    return this.upstreams.add();
  }

  /** The second half of `connect`. */
  attach<U>(source: Source<U>, link: Link<U>, handlers: Handlers<U>): void {
    this.upstreams.attach(source, link, handlers);
  }

  /**
   * Runs `cleanup` once, when the stream has ended or been cancelled, and the stages above have released what they held.
   * The run waits for a promise that it returns, and fails if that does.
   */
  onRelease(cleanup: () => unknown): void {
    this.cleanups.add(cleanup, 'afterUpstreams');
  }

  /** Like `onRelease`, for what must not wait for the stages above, such as stopping a timer. */
  onClose(action: () => unknown): void {
    this.cleanups.add(action, 'atOnce');
  }

  /** Reports to `doOnDiscard` an item that the operator took in and will never pass on. */
  discard(item: unknown): void {
    const { onDiscard } = this;
    this.traits?.onDiscard?.(item);
    if (onDiscard !== undefined) this.run.enter(() => onDiscard(item));
  }

  /** Names the items that the operator holds. Those that are still there when the stream ends are discarded. */
  holds(items: () => Iterable<unknown>): void {
    this.holdings?.push(items);
    if (this.onDiscard !== undefined) this.onClose(() => [...items()].forEach((item) => this.discard(item)));
  }

  /** Counts steps of work that emits nothing. If it returns true, return from `pull`, which is called again later. */
  spend(steps = 1): boolean {
    if (!this.pacer.spend(steps, false)) return false;
    this.run.defer(this.drain.bind(this));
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
  get upstreams(): Upstreams {
    return (this.links ??= new Upstreams(this));
  }

  /** @internal */
  get cleanups(): Cleanups {
    return (this.releases ??= new Cleanups(this));
  }

  /** @internal Whether the downstream has had its terminal signal. */
  get completed(): boolean {
    return this.subscription === 'ended';
  }

  /** @internal Whether it has had that, or its cancel has returned. */
  get settled(): boolean {
    return this.subscription === 'ended' || this.subscription === 'cancelled';
  }

  /** @internal */
  request(n: number): void {
    if (this.subscription !== 'open') return;
    this.requested = addDemand(this.requested, n);
    this.unannounced = addDemand(this.unannounced, n);
    this.drain();
  }

  /** @internal */
  cancel(): void {
    if (this.subscription !== 'open') return;
    const { queue } = this;
    this.subscription = 'cancelling';
    this.requested = 0;
    this.queue = undefined;
    if (this.closed) reportLost(this.takeEnding());
    else {
      this.closed = true;
      if (this.behaviour.cancel !== undefined) cleanUp(this.behaviour.cancel);
      this.release();
    }
    if (queue !== undefined && this.onDiscard !== undefined) for (const item of queue) this.discardOutput(item);
    this.subscription = 'cancelled';
    this.releases?.handOver();
  }

  /** @internal Subscribes the downstream. What it requests meanwhile waits for `begin`. */
  open(behaviour = PASSIVE): void {
    this.behaviour = behaviour;
    this.emitting = true;
    if (behaviour.opening !== undefined) this.attempt(behaviour.opening);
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
    if (!this.run.active) return;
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
    if (this.pacer.pause !== undefined) this.suspend();
    else if (this.drainMissed) this.drain();
  }

  /** @internal Holds back all signals until the steps that the pause has so far have been taken. */
  suspend(): void {
    this.emitting = this.suspended = true;
    this.run.defer(() => {
      this.emitting = this.suspended = false;
      this.drain();
    });
  }

  /** @internal */
  edges(inners: boolean): Iterable<Edge> {
    return this.links?.edges(inners) ?? [];
  }

  /** @internal */
  parts(): StagePart[] {
    return [partOf(this, this.behaviour, this.queue?.size ?? 0)];
  }

  private emit(item: T): void {
    this.requested--;
    this.emitting = true;
    try {
      this.downstream.onNext(item);
    } finally {
      this.emitting = false;
    }
    if (this.pulling === true || this.pacer.pause !== undefined) this.afterEmit();
  }

  private afterEmit(): void {
    // Only a loop that asks `ready` can stop, so only such a one begins a pause.
    if (!this.pulling || this.pacer.spend(1)) this.suspend();
  }

  private pushLater(item: T): void {
    if (this.closed) return this.discardOutput(item);
    if (item === null) return this.error(nullItem(this.name));
    const queue = (this.queue ??= new Queue());
    queue.push(item);
    this.drainMissed = true;
    if (this.suspended) while (queue.size > LONGEST_QUEUE_IN_PAUSE && this.suspended && this.pacer.catchUp());
    else if (this.requested > 0) this.drain();
  }

  private drainLater(): void {
    // Nothing may overtake the items that are queued and wanted.
    if (this.pacer.pause !== undefined && this.queue?.size && this.requested > 0) this.suspend();
    else this.run.defer(this.drain.bind(this));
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
      if (this.suspended) return this.run.defer(this.pullAgain.bind(this));
    }
    this.pulling = false;
  }

  private pullAgain(): void {
    this.pulling = false;
    this.drain();
  }

  private finish(): void {
    const { releases, ending } = this;
    if (ending === undefined || this.queue?.size || releases?.allowEnd(ending) === false) return;
    this.takeEnding();
    this.subscription = 'ended';
    const { failed, error } = releases === undefined ? ending : releases.takeEnding(ending);
    if (failed) this.downstream.onError(error);
    else this.downstream.onComplete();
  }

  private takeEnding(): Ending {
    const { ending = COMPLETED } = this;
    this.ending = undefined;
    if (ending.failed) this.run.errors.release(ending.error);
    return ending;
  }

  private release(): void {
    if (this.cursor !== undefined) this.cursor.end = 0;
    this.links?.cancel();
    this.releases?.run();
  }
}
