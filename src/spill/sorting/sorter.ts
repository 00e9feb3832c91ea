import { Block } from '../bytes/block.js';
import { Entry } from '../bytes/entry.js';
import type { Cursor } from '../storage/cursor.js';
import type { Spill } from '../storage/spill.js';
import { Tape } from '../storage/tape.js';
import type { Work } from '../work.js';
import { MOST_ENTRIES, sortByBytes } from './by-bytes.js';
import { sortByComparator, type CustomOrder } from './by-comparator.js';
import { Merge } from './merge.js';

/** Leaves room for the entries that are on their way when a batch fills. */
const BATCH_ENTRIES = MOST_ENTRIES - 1024;
/** Decoded entries take several times the room. */
const DECODED = 4;

interface Run {
  readonly tape: Tape;
  /** How many merges its entries have been through. */
  readonly level: number;
}

/** A stable sort of entries. It sorts a batch at a time onto a tape, and merges the tapes. */
export class Sorter {
  private readonly batch = new Block(256);
  private count = 0;
  private runs: Run[] = [];

  /** Without an `order`, the bytes of the keys decide. It may be set later, if it agrees with them on the entries so far. */
  constructor(
    private readonly spill: Spill,
    public order?: CustomOrder,
  ) {}

  /** Whether it is time to `flush`. */
  get full(): boolean {
    const size = this.order === undefined ? this.batch.length : DECODED * this.batch.length;
    return size >= this.spill.plan.batch || this.count >= BATCH_ENTRIES;
  }

  add(entry: Entry): void {
    entry.copyTo(this.batch);
    this.count++;
  }

  /** Makes room for more. Nothing may be added meanwhile. */
  *flush(): Work {
    const { spill, batch, runs } = this;
    runs.push({ tape: yield* this.sortBatch(), level: 0 });
    batch.clear(2 * Math.max(spill.plan.batch, spill.plan.page));
    this.count = 0;
    for (;;) {
      const { level } = runs.at(-1)!;
      const peers = runs.slice(runs.findLastIndex((run) => run.level !== level) + 1);
      if (peers.length < 2 || weightOf(peers) < spill.plan.merge) return;
      yield* this.mergeLast(peers.length);
    }
  }

  /** All the entries in order. Nothing may be added afterwards. */
  *sorted(): Work<Cursor> {
    const { spill, runs } = this;
    if (this.count > 0) runs.push({ tape: yield* this.sortBatch(), level: 0 });
    this.batch.clear(0);
    const limit = spill.plan.merge;
    while (runs.length > 2 && weightOf(runs) > limit) {
      // The last runs are the shortest. No more are merged than need to be.
      let count = 2;
      while (weightOf(runs.slice(0, 1 - count)) > limit && weightOf(runs.slice(-count - 1)) <= limit) count++;
      yield* this.mergeLast(count);
    }
    return this.merge(runs.splice(0));
  }

  private *sortBatch(): Work<Tape> {
    const { spill, batch, order } = this;
    const entry = new Entry();
    const starts = new Int32Array(this.count);
    for (let at = 1; at < starts.length; at++) starts[at] = entry.moveTo(batch, starts[at - 1]).end;
    const numbers = order ? yield* sortByComparator(spill, batch, starts, order) : sortByBytes(batch, starts);
    const tape = new Tape(spill);
    for (let at = 0; at < numbers.length; at++) {
      tape.add(entry.moveTo(batch, starts[numbers[at]]));
      if (spill.isTired(entry.size)) yield* spill.rest();
    }
    return tape.seal();
  }

  /** Only neighbours are merged, which keeps the sort stable. */
  private *mergeLast(count: number): Work {
    const runs = this.runs.splice(-count);
    const cursor = this.merge(runs);
    const tape = new Tape(this.spill);
    while (cursor.step() || (yield* cursor.wait())) tape.add(cursor.entry);
    this.runs.push({ tape: tape.seal(), level: runs[0].level + 1 });
  }

  private merge(runs: readonly Run[]): Cursor {
    const tapes = runs.map(({ tape }) => tape);
    return new Merge(this.spill, tapes, this.order);
  }
}

const weightOf = (runs: readonly Run[]): number => runs.reduce((sum, { tape }) => sum + tape.weight, 0);
