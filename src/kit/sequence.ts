import { Cursor, itemAt, type Indexed } from './cursor.js';
import { Outlet } from './outlet.js';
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
    const out = new Outlet(this.name, sink);
    const cursor = new Cursor(this);
    out.open();
    out.begin({
      pull: () => {
        while (out.ready && cursor.position < this.length) {
          // One item is not worth a slice, and `push` is what refuses a null.
          if (out.backlog === -1 || cursor.atNull) {
            out.push(itemAt(this, cursor.position++));
          } else {
            cursor.end = Math.min(this.length, cursor.position + LONGEST_SLICE);
            out.pushSlice(cursor);
          }
        }
        if (cursor.position >= this.length) out.complete();
      },
    });
  }
}

/** Short enough that a compiled loop has run to its end before it is optimised, which spares it a second try. */
const LONGEST_SLICE = 4096;

/** A sequence of no items or one, which nobody can change later. */
export class Scalar<T> extends Sequence<T> {
  override get cardinality(): Cardinality {
    return this.length === 0 ? 'none' : 'one';
  }

  override attach(sink: Sink<T>): void {
    const out = new Outlet(this.name, sink);
    out.open();
    if (this.length > 0) out.push(this.items![0]);
    out.complete();
  }
}
