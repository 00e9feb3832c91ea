import { addDemand } from '../protocol/demand.js';
import { nullItem } from '../protocol/errors.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import type { Subscription } from '../protocol/interfaces.js';
import type { Run } from '../run/run.js';
import { Cursor, itemAt, type Indexed } from './cursor.js';
import type { Discard } from './discards.js';
import { address } from './graph/address.js';
import type { StagePart } from './graph/graph.js';
import type { Outlet } from './outlet.js';
import { Source, type Cardinality, type Sink } from './source.js';

/** An array or a range. Operators that know it for one read it without subscribing. */
export class Sequence<T> extends Source<T> implements Indexed<T> {
  constructor(
    readonly name: string,
    readonly items: readonly T[] | undefined,
    private readonly count = 0,
    readonly first = 0,
    readonly step = 1,
  ) {
    super();
  }

  get length(): number {
    return this.items === undefined ? this.count : this.items.length;
  }

  /** Whether its items are the streams that were given to `concat`, `merge` or the like. */
  get listsStreams(): boolean {
    return this.items?.[0] instanceof Source;
  }

  override get temperature(): Source<T>['temperature'] {
    return this.listsStreams ? (this.items as readonly Source<unknown>[]) : 'cold';
  }

  attach(sink: Sink<T>): void {
    new SequenceSubscription(this, sink).start();
  }

  /** Delivers all its items without a subscription, if all are wanted now, and says whether it did. */
  pushAll(out: Outlet<T>): boolean {
    const { length } = this;
    if (!out.ready) return false;
    if (length === 1) out.push(itemAt(this, 0));
    return length <= 1 || this.pushStretch(out, length);
  }

  private pushStretch(out: Outlet<T>, length: number): boolean {
    const { pacer } = out.run;
    if (length > out.demand || !pacer.reserve(length)) return false;
    const cursor = new Cursor(this);
    cursor.pacer = pacer;
    cursor.end = length;
    out.pushSlice(cursor);
    // What a pause or a cancel has left over is queued or discarded.
    while (cursor.position < Math.min(length, this.length) && !out.closed) out.push(itemAt(this, cursor.position++));
    this.forgo(out.onDiscard, cursor.position);
    return true;
  }
}

/** A sequence of no items or one, which nobody can change later. */
export class Scalar<T> extends Sequence<T> {
  override get cardinality(): Cardinality {
    return this.length === 0 ? 'none' : 'one';
  }
}

/** An array whose items a stage has taken in, so that those which are not read are discarded. */
export class HeldArray<T> extends Sequence<T> {
  override forgo(discard: Discard | undefined, position = 0): void {
    for (const item of this.items!.slice(position)) if (item !== null) discard?.(item);
  }
}

/** One subscription to a sequence. It needs no queue and holds nothing, so it does without an `Outlet`. */
class SequenceSubscription<T> implements Subscription {
  private readonly cursor: Cursor<T>;
  /** The position up to which items have been requested. */
  private wanted = 0;
  private signalling = true;
  /** Whether nothing is on the stack: it waits for demand, or for the end of a pause. */
  private resting = false;
  private done = false;
  private readonly run: Run;
  private readonly pacer: Run['pacer'];
  /** Whether it may begin a pause. The streams given to `merge` are subscribed in one go, or a hot one would miss items. */
  private readonly paced: boolean;

  constructor(
    private readonly sequence: Sequence<T>,
    readonly downstream: Sink<T>,
  ) {
    this.cursor = new Cursor(sequence);
    this.run = downstream.run;
    this.pacer = this.cursor.pacer = this.run.pacer;
    this.paced = !(this.pacer.awaited && sequence.listsStreams);
  }

  start(): void {
    this.downstream.onSubscribe(this);
    this.play();
  }

  request(n: number): void {
    this.wanted = addDemand(this.wanted, n);
    // 3.3: the loop that is under way will see the new demand.
    if (this.signalling === false && this.done === false) this.play();
  }

  cancel(): void {
    if (this.done) return;
    this.done = true;
    this.cursor.end = 0;
    // A reader that is at work may not have stored its position yet.
    if (this.resting) this.forgoRest();
  }

  edges(): [] {
    return [];
  }

  parts(): StagePart[] {
    const { sequence, cursor, done } = this;
    if (sequence.listsStreams) return [];
    const demand = done ? 0 : this.wanted - cursor.position;
    const waitingFor = done ? 'nothing' : demand > 0 ? 'work' : 'consumer';
    return [
      {
        name: sequence.name,
        kind: SequenceSubscription,
        identity: this,
        emitted: cursor.position,
        held: 0,
        demand,
        waitingFor,
      },
    ];
  }

  private forgoRest(): void {
    if (this.run.observation !== undefined) this.sequence.forgo(this.downstream.onDiscard, this.cursor.position);
  }

  private play(): void {
    this.signalling = true;
    this.resting = false;
    try {
      this.sendWanted();
    } catch (error) {
      if (this.done) return reportUndeliverable(error);
      this.fail(error);
    }
    this.resting = true;
    if (this.done === true) this.forgoRest();
    else if (this.pacer.pause === undefined) this.signalling = false;
    else this.playLater();
  }

  private sendWanted(): void {
    const { sequence, cursor, downstream, pacer } = this;
    while (this.done === false && pacer.pause === undefined) {
      const { position } = cursor;
      const { length } = sequence;
      if (position >= length) {
        this.done = true;
        return downstream.onComplete();
      }
      if (position >= this.wanted) return;
      const item = itemAt(sequence, position);
      if (item === null) throw nullItem(sequence.name);
      if (this.wanted === position + 1 || length === position + 1) {
        cursor.position = position + 1;
        downstream.onNext(item);
      } else this.sendStretch(length);
      if (this.paced === true) pacer.spend(cursor.position - position);
    }
  }

  private sendStretch(length: number): void {
    const { cursor } = this;
    cursor.end = Math.min(length, this.wanted, cursor.position + this.pacer.stride);
    cursor.readInto(this.downstream);
  }

  private playLater(): void {
    this.run.defer(() => this.done || this.play());
  }

  private fail(error: unknown): void {
    this.done = true;
    address(error, this.sequence.name, this);
    this.downstream.onError(error);
  }
}
