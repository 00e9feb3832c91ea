import { addDemand } from '../protocol/demand.js';
import { bothErrors } from '../protocol/errors.js';
import type { Subscription } from '../protocol/interfaces.js';
import type { Closing } from '../run/closing.js';
import type { Run } from '../run/run.js';
import { watchResult } from './callbacks.js';
import type { Cursor } from './cursor.js';
import type { Discard } from './discards.js';
import { COMPLETED, failure, reportLost, type Ending } from './ending.js';
import { discardsOf } from './graph/observing.js';
import { cancelUpstream } from './lifetime.js';
import type { Sink } from './sink.js';
import type { Tempered } from './temperature.js';

/** What an operator does with the signals of one upstream. */
export interface Handlers<T> {
  /** If this throws, the item counts as discarded, and the upstream is cancelled and counts as having failed. */
  next(item: T): void;
  /** Default: fail the stream. */
  error?(error: unknown): void;
  /** Default: complete the stream. */
  complete?(): void;
  /** Stands in for a missing `error` or `complete`, and leaves the ending in the link until `takeEnding`. */
  ended?(): void;
  /** @internal Takes many items at once. Those that it leaves go to `next`. */
  slice?(cursor: Cursor<T>): void;
  /** @internal Gives `next` each item of `link.read(cursor)`. In a loop of the operator's own, the engine can inline that. */
  loop?(cursor: Cursor<T>): void;
}

/** Where a link's ending goes when its handlers leave it alone, or throw. */
export interface LinkOwner {
  error(error: unknown): void;
  complete(): void;
  onRelease?(cleanup: () => void): void;
  /** @internal Told when a link has ended or been cancelled. */
  readonly upstreams?: { remove(link: Subscription): void };
  /** @internal Takes the clean-ups that cancelling a link has begun. Default: whoever is cancelling the owner does. */
  readonly cleanups?: { join(closing: Closing): void };
  /** @internal */
  readonly run: Run;
  /** @internal */
  readonly onDiscard?: Discard | undefined;
  /** @internal */
  readonly depth?: number;
}

/** An operator's hold on one upstream. It can be asked and cancelled before it is subscribed. */
export class Link<T> implements Subscription {
  /** Items requested and not yet received. */
  outstanding = 0;
  /** Whether the upstream has ended or been cancelled. */
  closed = false;
  /** How the upstream has ended, if that went to the handler `ended`. */
  ending: Ending | undefined = undefined;
  /** @internal */
  readonly run: Run;
  /** @internal */
  onDiscard: Discard | undefined;
  /** @internal */
  readonly owner: LinkOwner;
  /** @internal */
  upstream: Subscription | undefined = undefined;
  /** @internal */
  received = 0;
  /** @internal */
  label: string | undefined = undefined;
  /** @internal Whether its stream is one of those that the owner makes or listens to, and no input. */
  inner = false;
  /** @internal Its source, while a pause keeps that from being subscribed. */
  upcoming: Tempered | undefined = undefined;
  private handlers: Handlers<T> = IGNORE;
  // Copied out of `handlers`, whose many shapes would make reading it for each item slow.
  private next: Handlers<T>['next'] = IGNORE.next;

  /** @internal */
  constructor(
    owner: LinkOwner,
    private readonly onSubscribed?: () => void,
  ) {
    this.owner = owner;
    this.run = owner.run;
    this.onDiscard = discardsOf(this.run, owner);
  }

  /** @internal */
  get depth(): number | undefined {
    return this.owner.depth;
  }

  /** @internal */
  handleWith(handlers: Handlers<T>): Sink<T> & this {
    this.handlers = handlers;
    this.next = handlers.next;
    return this;
  }

  /** @internal Shows each item to `see` before the handler gets it. */
  tap(see: (item: T) => void): void {
    const { next } = this;
    this.handleWith({ ...this.handlers, slice: undefined, loop: undefined, next: (item) => (see(item), next(item)) });
  }

  request(n: number): void {
    if (this.closed === true) return;
    this.outstanding = addDemand(this.outstanding, n);
    if (this.upstream === undefined) return;
    if (n >= Number.MAX_SAFE_INTEGER) n = Infinity;
    if (this.run.active) this.upstream.request(n);
    else this.requestInRun(n);
  }

  /** Requests whatever brings the outstanding items up to `total`. */
  requestUpTo(total: number): void {
    if (total > this.outstanding) this.request(total - this.outstanding);
  }

  /** Keeps `prefetch` items requested or `held`, asking in batches of three quarters. */
  prefetch(prefetch: number, held = 0): void {
    if (this.outstanding + held <= prefetch / 4) this.requestUpTo(prefetch - held);
  }

  /** Takes over the ending that waits here. An error that is never taken goes to the hook. */
  takeEnding(): Ending {
    const ending = this.ending ?? COMPLETED;
    this.ending &&= COMPLETED;
    return ending;
  }

  cancel(): void {
    const { upstream } = this;
    if (!this.close() || upstream === undefined) return;
    const closing = cancelUpstream(this, upstream);
    if (closing === undefined) return;
    if (this.owner.cleanups === undefined) closing.handOver();
    else this.owner.cleanups.join(closing);
  }

  /** @internal Marks a link whose items only say when to act, so that they are not reported as discarded. */
  forSignals(): this {
    this.onDiscard = undefined;
    this.inner = true;
    return this;
  }

  /** @internal */
  onSubscribe(upstream: Subscription): void {
    this.upstream = upstream;
    if (this.closed) upstream.cancel();
    else if (this.outstanding > 0) upstream.request(this.outstanding);
    this.onSubscribed?.();
  }

  /** @internal */
  onNext(item: T): void {
    this.outstanding--;
    this.received++;
    try {
      const result: unknown = this.next(item);
      if (result !== undefined) this.watchResult(result);
    } catch (error) {
      this.failAt(item, error);
    }
  }

  /** @internal */
  onSlice(cursor: Cursor<T>): void {
    if (this.handlers.slice !== undefined) {
      // Counted first, since the handler may request more before it returns.
      const { end, position } = cursor;
      this.outstanding -= end - cursor.position;
      this.handlers.slice(cursor);
      this.outstanding += end - cursor.position;
      this.received += cursor.position - position;
    }
    try {
      // An observed run times `onNext`, and reports the item of a throw.
      if (this.run.observation === undefined) this.handlers.loop?.(cursor);
    } catch (error) {
      this.fail(error);
    }
    for (let item; (item = cursor.read()) !== null;) this.onNext(item);
  }

  /** @internal The cursor's next item, counted as received. */
  read(cursor: Cursor<T>): T | null {
    const item = cursor.read();
    if (item === null) return null;
    this.outstanding--;
    this.received++;
    return item;
  }

  /** @internal */
  onError(error: unknown): void {
    if (this.run.pacer.pause !== undefined) return this.endLater(failure(error));
    this.handleError(error);
  }

  private handleError(error: unknown): void {
    this.close();
    try {
      if (this.handlers.error !== undefined) this.handlers.error(error);
      else if (!this.hold(failure(error))) this.owner.error(error);
    } catch (thrown) {
      // The error goes on from here, so the hook must not get it too.
      this.takeEnding();
      this.owner.error(thrown === error ? error : bothErrors(error, thrown));
    }
  }

  /** @internal */
  onComplete(): void {
    if (this.run.pacer.pause !== undefined) return this.endLater(COMPLETED);
    this.close();
    try {
      if (this.handlers.complete !== undefined) this.handlers.complete();
      else if (!this.hold(COMPLETED)) this.owner.complete();
    } catch (error) {
      this.owner.error(error);
    }
  }

  private watchResult(result: unknown): void {
    if (typeof result === 'object')
      watchResult({ run: this.run, completed: false, error: this.fail.bind(this) }, result);
  }

  private failAt(item: T, error: unknown): void {
    this.onDiscard?.(item);
    this.fail(error);
  }

  private requestInRun(n: number): void {
    this.run.defer(() => this.closed || this.upstream!.request(n));
  }

  private endLater(ending: Ending): void {
    this.run.defer(() => {
      if (this.closed) reportLost(ending);
      else if (ending.failed) this.onError(ending.error);
      else this.onComplete();
    });
  }

  private hold(ending: Ending): boolean {
    const { ended } = this.handlers;
    if (ended === undefined) return false;
    this.ending = ending;
    if (ending.failed) this.owner.onRelease?.(() => reportLost(this.takeEnding()));
    ended();
    return true;
  }

  /** @internal Cancels the upstream, and goes on as if it had failed. */
  fail(error: unknown): void {
    // Once cancelled, the handlers expect no more signals.
    if (this.closed) return this.owner.error(error);
    this.cancel();
    this.handleError(error);
  }

  private close(): boolean {
    if (this.closed) return false;
    this.closed = true;
    this.owner.upstreams?.remove(this);
    return true;
  }
}

const IGNORE = { next(): void {} };
