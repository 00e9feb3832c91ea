import { Block } from './block.js';
import { Entry, HEADER } from './entry.js';

const USUAL_SIZE = 64 * 1024;

/** The place where one entry after another is put together: `begin`, the key, `endKey`, the value, `finish`. */
export class Draft {
  readonly block = new Block(256);
  /** The entry that was finished last. */
  readonly entry = new Entry();

  begin(): Block {
    this.block.clear(USUAL_SIZE);
    this.block.length = HEADER;
    return this.block;
  }

  endKey(): void {
    this.block.view.setInt32(0, this.block.length - HEADER);
  }

  finish(): Entry {
    const { view, length } = this.block;
    view.setInt32(4, length - HEADER - view.getInt32(0));
    return this.entry.moveTo(this.block, 0);
  }

  /** A copy of an entry's key, with no value, which lasts when the entry has moved on. */
  copyKey({ block, keyStart, valueStart }: Entry): Entry {
    this.begin().addBytes(block, keyStart, valueStart);
    this.endKey();
    return this.finish();
  }
}
