import { EntryBuilder, type StoredEntry } from './bytes/entry.js';
import { readKey } from './keys/read.js';
import { writeKey } from './keys/write.js';
import { ValueReader } from './values/reader.js';
import { ShapeTable } from './values/shapes.js';
import { ValueWriter } from './values/writer.js';

/** Turns keys and values into entries and back. An encoded entry is valid until the next is encoded. */
export class Codec {
  private readonly builder = new EntryBuilder();
  private readonly writer: ValueWriter;
  private readonly reader: ValueReader;

  constructor(private readonly name: string) {
    const shapes = new ShapeTable();
    this.writer = new ValueWriter(name, shapes, this.builder.block);
    this.reader = new ValueReader(shapes);
  }

  encode(key: unknown, value: unknown): StoredEntry {
    this.begin(key);
    this.writer.write(value);
    return this.builder.finish();
  }

  /** An entry for a string that is its own key, and is stored only once. */
  encodeText(text: string): StoredEntry {
    this.begin(text);
    return this.builder.finish();
  }

  decodeKey({ block, keyStart, valueStart }: StoredEntry): unknown {
    return readKey(block, keyStart, valueStart);
  }

  decodeValue(entry: StoredEntry): unknown {
    return entry.valueStart === entry.end ? this.decodeKey(entry) : this.reader.read(entry);
  }

  private begin(key: unknown): void {
    writeKey(this.name, this.builder.begin(), key);
    this.builder.endKey();
  }
}
