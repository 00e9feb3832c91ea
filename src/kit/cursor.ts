/** The stage that a cursor is read into. */
interface CursorReader<T> {
  onNext(item: T): void;
  onSlice?(cursor: Cursor<T>): void;
}

/** Items that can be read by position: those of an array, or else the numbers `first + position * step`. */
export interface Indexed<T> {
  readonly items: readonly T[] | undefined;
  readonly length: number;
  readonly first: number;
  readonly step: number;
}

export function itemAt<T>({ items, first, step }: Indexed<T>, position: number): T {
  return items === undefined ? ((first + position * step) as T) : items[position];
}

/** The stretch of items from `position` up to `end`. Lowering `end` is how a cancel interrupts the reader. */
export class Cursor<T> {
  position = 0;
  end = 0;

  /** @internal */
  pacer!: { readonly pause: unknown };

  constructor(readonly indexed: Indexed<T>) {}

  readInto(sink: CursorReader<T>): void {
    if (sink.onSlice !== undefined) return sink.onSlice(this);
    for (let item; (item = this.read()) !== null;) sink.onNext(item);
  }

  /**
   * The next item, or `null` where a reader must stop: at the end, in a pause, in front of a `null`, and beyond an array
   * that a callback has shortened. `whileReading` says the same for generated code.
   */
  read(): T | null {
    const { position, indexed } = this;
    if (position >= this.end || this.pacer.pause !== undefined) return null;
    const item = itemAt(indexed, position);
    if (item === null || (item === undefined && position >= indexed.length)) return null;
    this.position = position + 1;
    return item;
  }

  /** @internal Reads into `list` until that has `size` items, and says whether it has. No callback can interfere meanwhile. */
  fill(list: T[], size: number): boolean {
    const { items, first, step, length } = this.indexed;
    const end = this.pacer.pause === undefined ? Math.min(this.end, length, this.position + size - list.length) : 0;
    let { position } = this;
    if (items === undefined) for (; position < end; position++) list.push((first + position * step) as T);
    else for (; position < end && items[position] !== null; position++) list.push(items[position]);
    this.position = position;
    return list.length === size;
  }
}

export const CURSOR_PAUSED = 'cursor.pacer.pause !== undefined';

/** A loop over `cursor` that keeps `position` in a variable. It is for `body` to leave it if `CURSOR_PAUSED`. */
export const whileReading = (item: string, body: string): string => `while (position < cursor.end && !spent) {
  let item = ${item};
  if (item === null || (item === undefined && position >= items.length)) break;
  position++;
  ${body}
}`;
