import { addDemand } from '../protocol/demand.js';
import { nullItem } from '../protocol/errors.js';
import { reportUndeliverable } from '../protocol/hooks.js';
import type { Subscription } from '../protocol/interfaces.js';
import { Cursor, itemAt, type Indexed } from './cursor.js';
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

  attach(sink: Sink<T>): void {
    new Playback(this, sink).start();
  }
}

/** A sequence of no items or one, which nobody can change later. */
export class Scalar<T> extends Sequence<T> {
  override get cardinality(): Cardinality {
    return this.length === 0 ? 'none' : 'one';
  }
}

/** Short enough that a compiled loop has run to its end before it is optimised, which spares it a second try. */
const LONGEST_SLICE = 4096;

/** One subscription to a sequence. It needs no queue and holds nothing, so it does without an `Outlet`. */
class Playback<T> implements Subscription {
  private readonly cursor: Cursor<T>;
  /** The position up to which items have been requested. */
  private wanted = 0;
  private signalling = true;
  private done = false;

  constructor(
    private readonly sequence: Sequence<T>,
    private readonly sink: Sink<T>,
  ) {
    this.cursor = new Cursor(sequence);
  }

  start(): void {
    this.sink.onSubscribe(this);
    this.play();
  }

  request(n: number): void {
    this.wanted = addDemand(this.wanted, n);
    // 3.3: the loop that is under way will see the new demand.
    if (!this.signalling) this.play();
  }

  cancel(): void {
    this.done = true;
    this.cursor.end = 0;
  }

  private play(): void {
    this.signalling = true;
    try {
      while (!this.done && this.step());
    } catch (error) {
      if (this.done) return reportUndeliverable(error);
      this.done = true;
      this.sink.onError(error);
    }
    this.signalling = false;
  }

  /** Sends the next stretch of items or the end, and says whether there was anything to send. */
  private step(): boolean {
    const { sequence, cursor, sink } = this;
    const { position } = cursor;
    const { length } = sequence;
    if (position >= length) {
      this.done = true;
      sink.onComplete();
    } else if (position < this.wanted) {
      if (cursor.atNull) throw nullItem(sequence.name);
      cursor.end = Math.min(length, this.wanted, position + LONGEST_SLICE);
      if (cursor.end > position + 1) cursor.readInto(sink);
      else sink.onNext(itemAt(sequence, cursor.position++));
    } else return false;
    return true;
  }
}
