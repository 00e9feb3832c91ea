import { compareKeys, Entry } from '../bytes/entry.js';
import type { Cursor } from '../storage/cursor.js';
import type { Spill } from '../storage/spill.js';
import { TapeReader } from '../storage/tape-reader.js';
import type { Tape } from '../storage/tape.js';
import type { Work } from '../work.js';
import type { CustomOrder } from './by-comparator.js';

/** Reads sorted tapes as one, by a tournament in which each match remembers its loser. Ties go to the earlier tape. */
export class Merge implements Cursor {
  entry = new Entry();
  /** A tape that has run out has no reader. */
  private readonly readers: (TapeReader | undefined)[];
  /** Under a custom order, what each reader's entry decodes to. */
  private readonly heads: unknown[];
  private readonly losers: Int32Array;
  private winner = -1;

  constructor(
    spill: Spill,
    tapes: readonly Tape[],
    private readonly order: CustomOrder | undefined,
  ) {
    this.readers = tapes.map((tape) => new TapeReader(spill, tape));
    this.heads = tapes.map(() => undefined);
    this.losers = new Int32Array(tapes.length).fill(-1);
  }

  step(): boolean {
    const { winner } = this;
    return winner >= 0 && this.readers[winner]!.step() && this.play(winner);
  }

  *wait(): Work<boolean> {
    if (this.winner >= 0) return yield* this.advance(this.winner);
    let found = false;
    for (let player = 0; player < this.readers.length; player++) found = yield* this.advance(player);
    return found;
  }

  private *advance(player: number): Work<boolean> {
    if (!(yield* this.readers[player]!.wait())) this.readers[player] = this.heads[player] = undefined;
    return this.play(player);
  }

  /** Plays a reader's new entry up the tree, and says whether there is a winner. */
  private play(player: number): boolean {
    const { readers, losers, order } = this;
    if (order !== undefined && readers[player] !== undefined) this.heads[player] = order.decode(readers[player]!.entry);
    for (let match = (player + readers.length) >> 1; match > 0; match >>= 1) {
      const rival = losers[match];
      if (rival >= 0 && !this.beats(rival, player)) continue;
      losers[match] = player;
      // In the first round, the first to reach a match waits there.
      if (rival < 0) return false;
      player = rival;
    }
    const reader = readers[player];
    if (reader === undefined) readers.length = 0;
    else this.entry = reader.entry;
    this.winner = reader === undefined ? -1 : player;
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
