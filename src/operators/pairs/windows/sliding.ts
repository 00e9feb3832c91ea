import { Heap } from '../../../collections/heap.js';
import { NOTHING, type Fold, type TimeWindow, type Windows } from './windows.js';

/** The windows of all keys over one stretch of time. */
interface Pane<K, R> {
  readonly index: number;
  readonly results: Map<K, R>;
  /** Once the pane has closed, the results that are still to be emitted. */
  rest?: Iterator<[K, R]>;
}

/** Windows of `size` that begin at each multiple of `slide`. Fixed windows slide by their size. */
export class SlidingWindows<K, V, R> implements Windows<K, V, R> {
  private readonly panes = new Map<number, Pane<K, R>>();
  private readonly byStart = new Heap<Pane<K, R>>((a, b) => a.index - b.index);

  constructor(
    private readonly size: number,
    private readonly slide: number,
    private readonly fold: Fold<K, V, R>,
  ) {}

  add(key: K, value: V, time: number, watermark: number): boolean {
    const { size, slide } = this;
    const last = Math.floor(time / slide);
    // Rounding must not put a record into two fixed windows, or into none.
    const first = slide === size ? last : Math.min(last, Math.floor((time - size) / slide) + 1);
    if (first * slide + size <= watermark) return false;
    for (let offset = 0; offset <= last - first; offset++) {
      const { results } = this.paneAt(first + offset);
      const result = results.get(key);
      results.set(key, this.fold(result !== undefined || results.has(key) ? (result as R) : NOTHING, value, key));
    }
    return true;
  }

  takeClosed(watermark: number): [TimeWindow<K>, R] | undefined {
    if (this.byStart.size === 0) return undefined;
    const pane = this.byStart.peek();
    const start = pane.index * this.slide;
    const end = start + this.size;
    if (end > watermark) return undefined;
    const [key, result] = (pane.rest ??= pane.results.entries()).next().value as [K, R];
    pane.results.delete(key);
    if (pane.results.size === 0) this.panes.delete(this.byStart.pop().index);
    return [{ key, start, end }, result];
  }

  private paneAt(index: number): Pane<K, R> {
    let pane = this.panes.get(index);
    if (pane === undefined) {
      this.panes.set(index, (pane = { index, results: new Map(), rest: undefined }));
      this.byStart.push(pane);
    }
    return pane;
  }
}
