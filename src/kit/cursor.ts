/** As much of a stage as a cursor needs. */
interface Sink<T> {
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

/** Whether a reader must stop in front of `item`: it is `null`, or lies beyond an array that a callback has shortened. */
export function stopsAt(items: readonly unknown[] | undefined, position: number, item: unknown): boolean {
  return item === null || (item === undefined && position >= items!.length);
}

/**
 * The stretch of items from `position` up to `end`. A reader moves `position` on, obeys
 * `stopsAt`, and looks at `end` again after each item: lowering it is how a cancel interrupts the reader.
 * It also stops when the run is paused.
 */
export class Cursor<T> {
  position = 0;
  end = 0;

  /** @internal */
  run!: { readonly pause: unknown };

  constructor(readonly indexed: Indexed<T>) {}

  get atNull(): boolean {
    return this.position < this.indexed.length && itemAt(this.indexed, this.position) === null;
  }

  readInto(sink: Sink<T>): void {
    if (sink.onSlice === undefined) this.readEach((item) => sink.onNext(item));
    else sink.onSlice(this);
  }

  readEach(receive: (item: T) => void): void {
    while (this.position < this.end && this.run.pause === undefined) {
      const item = itemAt(this.indexed, this.position);
      if (stopsAt(this.indexed.items, this.position, item)) return;
      this.position++;
      receive(item);
    }
  }
}
