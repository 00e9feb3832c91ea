import { PreciseDate } from '../../formats/precise-date.js';
import { Block } from '../bytes/block.js';
import type { StoredEntry } from '../bytes/entry.js';
import { binaryOf } from './binary.js';
import { define, type ShapeTable, type ValueSource } from './shapes.js';
import * as tag from './tags.js';

/** Short strings are cut from one decoded text, and keep it alive. So that text is at most this long. */
const WINDOW = 512;

/** Makes items from what `ValueWriter` wrote. */
export class ValueReader implements ValueSource {
  private block = new Block(0);
  private start = 0;
  private at = 0;
  private end = 0;
  private window = '';
  private windowStart = 0;
  private windowEnd = 0;
  private readonly shared = new Map<number, object>();

  constructor(private readonly shapes: ShapeTable) {}

  read({ block, valueStart, end }: StoredEntry): unknown {
    this.block = block;
    this.start = this.at = valueStart;
    this.end = end;
    this.windowEnd = 0;
    const item = this.value();
    if (this.shared.size > 0) this.shared.clear();
    return item;
  }

  value(): unknown {
    const kind = this.block.bytes[this.at++];
    return kind >= tag.SHORT_TEXT ? this.shortText(kind - tag.SHORT_TEXT) : this.other(kind);
  }

  private shortText(length: number): string {
    const from = this.at;
    const to = (this.at = from + length);
    if (to > this.windowEnd) {
      this.windowStart = from;
      this.windowEnd = Math.min(this.end, from + WINDOW);
      this.window = this.block.bytes.toString('latin1', from, this.windowEnd);
    }
    return this.window.substring(from - this.windowStart, to - this.windowStart);
  }

  private other(kind: number): unknown {
    const { bytes, view } = this.block;
    if (kind <= tag.TRUE) return kind === tag.UNDEFINED ? undefined : kind === tag.NULL ? null : kind === tag.TRUE;
    if (kind === tag.FLOAT) return view.getFloat64((this.at += 8) - 8);
    if (kind === tag.FROZEN) return Object.freeze(this.value());
    if (kind === tag.SEALED) return Object.seal(this.value());
    if (kind === tag.INEXTENSIBLE) return Object.preventExtensions(this.value());
    const place = this.at - 1 - this.start;
    const number = view.getInt32((this.at += 4) - 4);
    if (kind === tag.INTEGER) return number;
    if (kind === tag.SHAPED) return this.shapes.byId[number].make(this);
    if (kind === tag.LATIN1) return bytes.toString('latin1', this.at, (this.at += number));
    if (kind === tag.UTF16) return bytes.toString('utf16le', this.at, (this.at += number));
    if (kind === tag.BIGINT) return BigInt(this.value() as string);
    if (kind === tag.REFERENCE) return this.shared.get(number);
    // An object is known before its parts are read, since they may hold it.
    const object = this.create(kind & ~tag.SHARED, number);
    if (kind & tag.SHARED) this.shared.set(place, object);
    this.fill(object, kind & ~tag.SHARED, number);
    return object;
  }

  private create(kind: number, number: number): object {
    if (kind === tag.ARRAY || kind === tag.LOOSE_ARRAY) return [];
    if (kind === tag.DATE) return new Date(this.value() as number);
    if (kind === tag.PRECISE_DATE) return new PreciseDate(this.value() as bigint);
    if (kind === tag.MAP) return new Map();
    if (kind === tag.SET) return new Set();
    if (kind === tag.REGEXP) return new RegExp(this.value() as string, this.value() as string);
    if (kind === tag.BARE_OBJECT) return Object.create(null) as object;
    if (kind !== tag.BINARY) return {};
    return binaryOf(this.value() as string, this.block.bytes.subarray(this.at, (this.at += number)));
  }

  private fill(object: object, kind: number, number: number): void {
    if (kind === tag.ARRAY) for (; number > 0; number--) (object as unknown[]).push(this.value());
    else if (kind === tag.SHAPED) this.shapes.byId[number].fill(object, this);
    else if (kind === tag.SET) for (; number > 0; number--) (object as Set<unknown>).add(this.value());
    else if (kind === tag.MAP)
      for (; number > 0; number -= 2) (object as Map<unknown, unknown>).set(this.value(), this.value());
    else if (kind === tag.REGEXP) (object as RegExp).lastIndex = this.value() as number;
    else if (kind === tag.OBJECT || kind === tag.BARE_OBJECT || kind === tag.LOOSE_ARRAY) {
      for (; number > 0; number -= 2) define(object, this.value() as string, this.value());
    }
  }
}
