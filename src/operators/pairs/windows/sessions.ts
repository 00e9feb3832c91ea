import { Heap } from '../../../collections/heap.js';
import { Queue } from '../../../collections/queue.js';
import { NOTHING, type Fold, type TimeWindow, type Windows } from './windows.js';

/** Something that is due at `time`. `sequence` keeps those of one time in the order in which they came. */
interface Due {
  time: number;
  readonly sequence: number;
}

interface Entry<K, V> extends Due {
  readonly key: K;
  readonly value: V;
}

/** An open window. `time` is its key in the heap: the `end` that it had when it was pushed, which may have grown. */
interface Session<K, R> extends Due, TimeWindow<K> {
  result: R;
}

const byTime = (a: Due, b: Due): number => a.time - b.time || a.sequence - b.sequence;

/**
 * Windows that end `gap` after their last record. Two results cannot be merged, so a record waits until the watermark
 * has reached it: from then on no other can join its session to an earlier one.
 */
export class SessionWindows<K, V, R> implements Windows<K, V, R> {
  private readonly waiting = new Heap<Entry<K, V>>(byTime);
  private readonly open = new Map<K, Session<K, R>>();
  private readonly byEnd = new Heap<Session<K, R>>(byTime);
  // The ends of closed sessions are kept for one more gap, in which a record of theirs could pass for a new session.
  private readonly lastEnds = new Map<K, number>();
  private readonly closed = new Queue<{ key: K; end: number }>();
  private added = 0;

  constructor(
    private readonly gap: number,
    private readonly fold: Fold<K, V, R>,
  ) {}

  add(key: K, value: V, time: number, watermark: number): boolean {
    const isInOpen = time >= (this.open.get(key)?.start ?? Infinity);
    if (!isInOpen && (time + this.gap <= watermark || time < (this.lastEnds.get(key) ?? -Infinity))) return false;
    const entry = { key, value, time, sequence: this.added++ };
    if (time > watermark) this.waiting.push(entry);
    else this.join(entry);
    return true;
  }

  takeClosed(watermark: number): [TimeWindow<K>, R] | undefined {
    const { waiting, byEnd } = this;
    this.forgetEnds(watermark);
    for (;;) {
      const nextRecord = waiting.size > 0 ? waiting.peek().time : Infinity;
      if (byEnd.size > 0 && byEnd.peek().time <= Math.min(nextRecord, watermark)) {
        const session = byEnd.pop();
        if (session.time === session.end) return this.close(session);
        session.time = session.end;
        byEnd.push(session);
      } else if (waiting.size > 0 && nextRecord <= watermark) {
        this.join(waiting.pop());
      } else return undefined;
    }
  }

  *unfolded(): Iterable<[K, V]> {
    for (const { key, value } of this.waiting) yield [key, value];
  }

  private join({ key, value, time, sequence }: Entry<K, V>): void {
    const end = time + this.gap;
    const session = this.open.get(key);
    if (session === undefined) {
      const begun = { key, start: time, end, time: end, sequence, result: this.fold(NOTHING, value, key) };
      this.open.set(key, begun);
      return this.byEnd.push(begun);
    }
    session.result = this.fold(session.result, value, key);
    session.start = Math.min(session.start, time);
    session.end = Math.max(session.end, end);
  }

  private close({ key, start, end, result }: Session<K, R>): [TimeWindow<K>, R] {
    this.open.delete(key);
    this.lastEnds.set(key, end);
    this.closed.push({ key, end });
    return [{ key, start, end }, result];
  }

  private forgetEnds(watermark: number): void {
    while (this.closed.size > 0 && this.closed.peek().end + this.gap <= watermark) {
      const { key, end } = this.closed.shift();
      if (this.lastEnds.get(key) === end) this.lastEnds.delete(key);
    }
  }
}
