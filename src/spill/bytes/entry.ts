import { Block } from './block.js';

/** The bytes before an entry's key: the key's length and the value's. */
export const HEADER = 8;

const NO_BLOCK = new Block(0);

/** A key and a value that lie in a block. One object is moved from entry to entry, so that reading allocates nothing. */
export class StoredEntry {
  block = NO_BLOCK;
  start = 0;
  valueStart = 0;
  end = 0;

  get keyStart(): number {
    return this.start + HEADER;
  }

  get size(): number {
    return this.end - this.start;
  }

  moveTo(block: Block, start: number): this {
    this.block = block;
    this.start = start;
    this.valueStart = start + HEADER + block.view.getInt32(start);
    this.end = this.valueStart + block.view.getInt32(start + 4);
    return this;
  }

  /** Lets go of the block, which may be a huge one. */
  clear(): void {
    this.block = NO_BLOCK;
  }

  /** Lengthens the value of an entry that is the last in its block. Decoding ignores what is added. */
  appendFloat(float: number): void {
    this.block.addFloat(float);
    this.end += 8;
    this.block.view.setInt32(this.start + 4, this.end - this.valueStart);
  }

  copyTo(block: Block): void {
    block.addBytes(this.block, this.start, this.end);
  }
}

export function compareKeys(a: StoredEntry, b: StoredEntry): number {
  const viewA = a.block.view;
  const viewB = b.block.view;
  const endA = a.valueStart;
  const endB = b.valueStart;
  let atA = a.keyStart;
  let atB = b.keyStart;
  for (; atA + 4 <= endA && atB + 4 <= endB; atA += 4, atB += 4) {
    const wordA = viewA.getUint32(atA);
    const wordB = viewB.getUint32(atB);
    if (wordA !== wordB) return wordA < wordB ? -1 : 1;
  }
  for (; atA < endA && atB < endB; atA++, atB++) {
    const difference = viewA.getUint8(atA) - viewB.getUint8(atB);
    if (difference !== 0) return difference;
  }
  return endA - atA - (endB - atB);
}

const USUAL_SIZE = 64 * 1024;

/** Builds entries in one reused block: call `begin`, add the key, `endKey`, add the value, `finish`. */
export class EntryBuilder {
  readonly block = new Block(256);
  /** The entry that was finished last. */
  readonly entry = new StoredEntry();

  begin(): Block {
    this.block.clear(USUAL_SIZE);
    this.block.length = HEADER;
    return this.block;
  }

  endKey(): void {
    this.block.view.setInt32(0, this.block.length - HEADER);
  }

  finish(): StoredEntry {
    const { view, length } = this.block;
    view.setInt32(4, length - HEADER - view.getInt32(0));
    return this.entry.moveTo(this.block, 0);
  }

  /** A copy of an entry's key with no value, which stays valid when the entry moves on. */
  copyKey({ block, keyStart, valueStart }: StoredEntry): StoredEntry {
    this.begin().addBytes(block, keyStart, valueStart);
    this.endKey();
    return this.finish();
  }
}
