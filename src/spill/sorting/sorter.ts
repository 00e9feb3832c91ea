import { Block } from '../bytes/block.js';
import { StoredEntry } from '../bytes/entry.js';
import type { Coroutine } from '../coroutine.js';
import type { EntryCursor } from '../storage/entry-list-reader.js';
import { EntryList } from '../storage/entry-list.js';
import type { Spill } from '../storage/spill.js';
import { MOST_ENTRIES, sortByBytes } from './by-bytes.js';
import { sortByComparator, type CustomOrder } from './by-comparator.js';
import { MergeCursor } from './merge.js';

/** Leaves room for the items that are already requested when a batch fills. */
const BATCH_ENTRIES = MOST_ENTRIES - 1024;
/** Decoded entries take several times the room. */
const DECODED = 4;

interface SortedRun {
  readonly list: EntryList;
  /** How many merges its entries have been through. */
  readonly level: number;
}

/** A stable external merge sort: it sorts each batch into a run, and merges the runs. */
export class Sorter {
  /** Without one, the bytes of the keys decide. It may be set late, if it agrees with them on the entries so far. */
  order: CustomOrder | undefined = undefined;
  private readonly batch = new Block(256);
  private count = 0;
  private runs: SortedRun[] = [];

  constructor(private readonly spill: Spill) {}

  get full(): boolean {
    const size = this.order === undefined ? this.batch.length : DECODED * this.batch.length;
    return size >= this.spill.plan.batch || this.count >= BATCH_ENTRIES;
  }

  /** Adds the entry of an item that the operator has taken in, and returns its size. */
  take(entry: StoredEntry): number {
    this.spill.discards?.add(entry);
    this.add(entry);
    return entry.size;
  }

  add(entry: StoredEntry): void {
    entry.copyTo(this.batch);
    this.count++;
  }

  /** Sorts the batch into a run. Nothing may be added meanwhile. */
  *flush(): Coroutine {
    const { spill, batch, runs } = this;
    runs.push({ list: yield* this.sortBatch(), level: 0 });
    batch.clear(2 * Math.max(spill.plan.batch, spill.plan.page));
    this.count = 0;
    for (;;) {
      const { level } = runs.at(-1)!;
      const peers = runs.slice(runs.findLastIndex((run) => run.level !== level) + 1);
      if (peers.length < 2 || readMemoryOf(peers) < spill.plan.merge) return;
      yield* this.mergeLast(peers.length);
    }
  }

  /** All the entries in order. Nothing may be added afterwards. */
  *sorted(): Coroutine<EntryCursor> {
    const { spill, runs } = this;
    if (this.count > 0) runs.push({ list: yield* this.sortBatch(), level: 0 });
    this.batch.clear(0);
    const limit = spill.plan.merge;
    while (runs.length > 2 && readMemoryOf(runs) > limit) {
      // The last runs are the shortest. No more are merged than need to be.
      let count = 2;
      while (readMemoryOf(runs.slice(0, 1 - count)) > limit && readMemoryOf(runs.slice(-count - 1)) <= limit) count++;
      yield* this.mergeLast(count);
    }
    return this.merge(runs.splice(0));
  }

  private *sortBatch(): Coroutine<EntryList> {
    const { spill, batch, order } = this;
    const entry = new StoredEntry();
    const starts = new Int32Array(this.count);
    for (let at = 1; at < starts.length; at++) starts[at] = entry.moveTo(batch, starts[at - 1]).end;
    const numbers = order ? yield* sortByComparator(spill, batch, starts, order) : sortByBytes(batch, starts);
    const list = new EntryList(spill.pages);
    for (let at = 0; at < numbers.length; at++) {
      list.add(entry.moveTo(batch, starts[numbers[at]]));
      if (spill.shouldPause(entry.size)) yield* spill.pause();
    }
    return list.seal();
  }

  /** Only neighbours are merged, which keeps the sort stable. */
  private *mergeLast(count: number): Coroutine {
    const runs = this.runs.splice(-count);
    const cursor = this.merge(runs);
    const list = new EntryList(this.spill.pages);
    while (cursor.step() || (yield* cursor.wait())) list.add(cursor.entry);
    this.runs.push({ list: list.seal(), level: runs[0].level + 1 });
  }

  private merge(runs: readonly SortedRun[]): EntryCursor {
    const lists = runs.map(({ list }) => list);
    return new MergeCursor(this.spill, lists, this.order);
  }
}

const readMemoryOf = (runs: readonly SortedRun[]): number => runs.reduce((sum, { list }) => sum + list.readMemory, 0);
