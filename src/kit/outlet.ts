import { addDemand } from '../protocol/demand.js';
import { nullItem } from '../protocol/errors.js';
import { cleanUp } from '../protocol/hooks.js';
import type { Subscription } from '../protocol/interfaces.js';
import { Cursor, itemAt, type Indexed } from './cursor.js';
import { COMPLETED, discard, failure, releaseFor, type Ending } from './ending.js';
import { attachWithin } from './landing.js';
import { Link, type Handlers } from './link.js';
import { Queue } from './queue.js';
import type { Sink, Source } from './source.js';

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

/**
 * The downstream side of an operator. It counts demand, queues what is pushed beyond it, keeps
 * signals from nesting, and releases what the operator holds as soon as the stream ends.
 */
export class Outlet<T> {
  /** Whether the stream has been ended or cancelled. Items pushed from then on are ignored. */
  closed = false;
  /** @internal */
  readonly depth: number;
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
  private links: Set<Subscription> | undefined = undefined;
  private cleanups: (() => unknown)[] | undefined = undefined;

  /** @internal */
  constructor(
    readonly name: string,
    private readonly downstream: Sink<T>,
  ) {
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

  /** Whether an item pushed now would be delivered at once. */
  get ready(): boolean {
    return this.requested > 0 && !this.emitting && !this.closed;
  }

  /** Delivers an item, or queues it until it is wanted. */
  push(item: T): void {
    if (this.closed) return;
    if (item === null) return this.error(nullItem(this.name));
    if (this.emitting || this.requested === 0) {
      (this.queue ??= new Queue()).push(item);
      this.drainMissed = true;
      return;
    }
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
    if (this.closed) return discard(ending);
    if (ending.failed) releaseFor(ending, () => this.release());
    else this.release();
    // A clean-up may have made the downstream cancel.
    if (this.gone) return discard(ending);
    this.ending = ending;
    this.drain();
  }

  /** Delivers what is queued and wanted, then runs `pull`. Safe to call at any time. */
  drain(): void {
    if (this.emitting) {
      this.drainMissed = true;
      return;
    }
    const { queue } = this;
    if (queue !== undefined) while (queue.size > 0 && this.requested > 0) this.emit(queue.shift());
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
    if (!link.closed) attachWithin(this.depth, source, link.handleWith(handlers));
  }

  /** Runs `cleanup` once, when the stream ends or is cancelled, after its upstreams have been cancelled. */
  onRelease(cleanup: () => unknown): void {
    if (this.closed) cleanUp(cleanup);
    // A push to an empty array would reserve room for many, and most outlets have one.
    else if (this.cleanups === undefined) this.cleanups = [cleanup];
    else this.cleanups.push(cleanup);
  }

  /** Runs code that a timer, a promise or an event has woken. If it throws, the stream fails. */
  attempt(action: () => void): void {
    try {
      action();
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
    const { ending } = this;
    this.gone = true;
    this.requested = 0;
    this.queue = this.ending = undefined;
    if (ending !== undefined) discard(ending);
    if (this.closed) return;
    this.closed = true;
    if (this.behaviour?.cancel !== undefined) cleanUp(this.behaviour.cancel);
    this.release();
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
    if (this.closed) return this.finish();
    this.behaviour = behaviour;
    this.announce = announce;
    this.pull = behaviour.pull;
    if (behaviour.start !== undefined) this.attempt(behaviour.start);
    this.drain();
  }

  /** @internal Delivers as much of the cursor's stretch as is wanted. The outlet must be `ready`. */
  pushSlice(cursor: Cursor<T>): void {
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
    if (this.drainMissed) this.drain();
  }

  /** @internal Delivers all of `indexed` if all of it is wanted now, and says whether it did. */
  pushAll(indexed: Indexed<T>): boolean {
    const { length } = indexed;
    if (!this.ready || length > this.requested) return false;
    if (length === 1) {
      this.push(itemAt(indexed, 0));
    } else {
      const cursor = new Cursor(indexed);
      cursor.end = length;
      this.pushSlice(cursor);
      if (cursor.atNull) this.push(null as T);
    }
    return true;
  }

  /** @internal */
  unlinked(link: Subscription): void {
    this.links?.delete(link);
  }

  private emit(item: T): void {
    this.requested--;
    this.emitting = true;
    try {
      this.downstream.onNext(item);
    } finally {
      this.emitting = false;
    }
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
    while (this.pullMissed && !this.closed) {
      this.pullMissed = false;
      this.pull();
    }
    this.pulling = false;
  }

  private finish(): void {
    const { ending } = this;
    if (ending === undefined || this.queue?.size) return;
    this.ending = undefined;
    this.gone = true;
    if (ending.failed) this.downstream.onError(ending.error);
    else this.downstream.onComplete();
  }

  private release(): void {
    this.closed = true;
    if (this.cursor !== undefined) this.cursor.end = 0;
    this.upstream?.cancel();
    this.links?.forEach((link) => link.cancel());
    this.cleanups?.forEach(cleanUp);
  }
}
