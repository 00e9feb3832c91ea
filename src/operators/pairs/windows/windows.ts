/** A key's window. It covers the times from `start` up to, but not including, `end`, in milliseconds. */
export interface TimeWindow<K> {
  key: K;
  start: number;
  end: number;
}

/** Gives a window's result with one more value in it. `NOTHING` is the result of a window that has had none. */
export type Fold<K, V, R> = (result: R | typeof NOTHING, value: V, key: K) => R;

export const NOTHING = Symbol('nothing');

/** The open windows. One has closed when the watermark, the newest time less the lateness, has reached its end. */
export interface Windows<K, V, R> {
  /** Takes a record, or returns false if it is late. All closed windows must have been taken. */
  add(key: K, value: V, time: number, watermark: number): boolean;
  /** Removes the closed window that ends first, if there is one. */
  takeClosed(watermark: number): [TimeWindow<K>, R] | undefined;
  /** The records that have been taken, and not yet folded. */
  unfolded?(): Iterable<[K, V]>;
}
