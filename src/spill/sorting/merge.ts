import { compareKeys, StoredEntry } from '../bytes/entry.js';
import type { Coroutine } from '../coroutine.js';
import { EntryListReader, type EntryCursor } from '../storage/entry-list-reader.js';
import type { EntryList } from '../storage/entry-list.js';
import type { Spill } from '../storage/spill.js';
import type { CustomOrder } from './by-comparator.js';

/** A k-way merge of sorted lists, by a tree of losers. Ties go to the earlier list, which keeps it stable. */
export class MergeCursor implements EntryCursor {
  entry = new StoredEntry();
  /** `undefined` for a list that has run out. */
  private readonly readers: (EntryListReader | undefined)[];
  /** Under a custom order, what each reader's entry decodes to. */
  private readonly heads: unknown[];
  private readonly losers: Int32Array;
  private winner = -1;

  constructor(
    spill: Spill,
    lists: readonly EntryList[],
    private readonly order: CustomOrder | undefined,
  ) {
    this.readers = lists.map((list) => new EntryListReader(spill, list));
    this.heads = lists.map(() => undefined);
    this.losers = new Int32Array(lists.length).fill(-1);
  }

  step(): boolean {
    const { winner } = this;
    return winner >= 0 && this.readers[winner]!.step() && this.replay(winner);
  }

  *wait(): Coroutine<boolean> {
    if (this.winner >= 0) return yield* this.advance(this.winner);
    let found = false;
    for (let index = 0; index < this.readers.length; index++) found = yield* this.advance(index);
    return found;
  }

  private *advance(index: number): Coroutine<boolean> {
    if (!(yield* this.readers[index]!.wait())) this.readers[index] = this.heads[index] = undefined;
    return this.replay(index);
  }

  /** Replays the matches from a reader's leaf to the root, and says whether any entry is left. */
  private replay(index: number): boolean {
    const { readers, losers, order } = this;
    if (order !== undefined && readers[index] !== undefined) this.heads[index] = order.decode(readers[index]!.entry);
    for (let match = (index + readers.length) >> 1; match > 0; match >>= 1) {
      const opponent = losers[match];
      if (opponent >= 0 && !this.beats(opponent, index)) continue;
      losers[match] = index;
      // While the tree is being built, the first reader to reach a node waits there.
      if (opponent < 0) return false;
      index = opponent;
    }
    const reader = readers[index];
    if (reader === undefined) readers.length = 0;
    else this.entry = reader.entry;
    this.winner = reader === undefined ? -1 : index;
    return reader !== undefined;
  }

  private beats(a: number, b: number): boolean {
    const { readers, heads, order } = this;
    const readerA = readers[a];
    const readerB = readers[b];
    if (readerA === undefined || readerB === undefined) return readerB === undefined;
    if (order !== undefined)
      return a < b ? !(order.compare(heads[a], heads[b]) > 0) : order.compare(heads[b], heads[a]) > 0;
    return (compareKeys(readerA.entry, readerB.entry) || a - b) < 0;
  }
}
