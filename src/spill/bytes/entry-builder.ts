import { Block } from './block.js';
import { HEADER, StoredEntry } from './entry.js';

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
