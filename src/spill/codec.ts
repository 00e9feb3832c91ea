import { Draft } from './bytes/draft.js';
import type { Entry } from './bytes/entry.js';
import { readKey } from './keys/read.js';
import { writeKey } from './keys/write.js';
import { ValueReader } from './values/reader.js';
import { Shapes } from './values/shapes.js';
import { ValueWriter } from './values/writer.js';

/** Turns keys and values into entries and back. An entry that it gives lasts until it makes the next. */
export class Codec {
  private readonly draft = new Draft();
  private readonly writer: ValueWriter;
  private readonly reader: ValueReader;

  constructor(private readonly name: string) {
    const shapes = new Shapes();
    this.writer = new ValueWriter(name, shapes, this.draft.block);
    this.reader = new ValueReader(shapes);
  }

  encode(key: unknown, value: unknown): Entry {
    this.begin(key);
    this.writer.write(value);
    return this.draft.finish();
  }

  /** An entry for a string that is its own key, and is stored only once. */
  encodeText(text: string): Entry {
    this.begin(text);
    return this.draft.finish();
  }

  decodeKey({ block, keyStart, valueStart }: Entry): unknown {
    return readKey(block, keyStart, valueStart);
  }

  decodeValue(entry: Entry): unknown {
    return entry.valueStart === entry.end ? this.decodeKey(entry) : this.reader.read(entry);
  }

  private begin(key: unknown): void {
    writeKey(this.name, this.draft.begin(), key);
    this.draft.endKey();
  }
}
