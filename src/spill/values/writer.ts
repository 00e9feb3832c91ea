import { orderOf } from '../../formats/csv/order.js';
import type { PreciseDate } from '../../formats/precise-date.js';
import { describe } from '../../protocol/errors.js';
import type { Block } from '../bytes/block.js';
import { bytesOf, hasAddedProperties, isBinary } from './binary.js';
import { builtInClassOf, describeKind } from './kinds.js';
import { writeNumber, writeText } from './primitives.js';
import type { ShapeTable } from './shapes.js';
import * as tag from './tags.js';

/** Well within the stack, so that whatever can be written can be read. */
const MAX_DEPTH = 1000;
/** The classes that can be stored, besides binary data, and how many properties an instance has by itself. */
const OWN_PROPERTIES = new Map(Object.entries({ Date: 0, PreciseDate: 1, RegExp: 1, Map: 0, Set: 0 }));

/** Adds items to a block. It throws for one that would not come back as it was. */
export class ValueWriter {
  private start = 0;
  private root: unknown = undefined;
  private rootStart = 0;
  /** Where each object inside the item starts. */
  private readonly inner = new Map<object, number>();

  constructor(
    private readonly name: string,
    private readonly shapes: ShapeTable,
    private readonly block: Block,
  ) {}

  write(item: unknown): void {
    this.start = this.block.length;
    try {
      this.value(item, 0);
    } finally {
      this.root = undefined;
      if (this.inner.size > 0) this.inner.clear();
    }
  }

  private value(value: unknown, depth: number): void {
    const { block } = this;
    if (typeof value === 'string') writeText(block, value);
    else if (typeof value === 'number') writeNumber(block, value);
    else if (typeof value === 'boolean') block.addByte(value ? tag.TRUE : tag.FALSE);
    else if (value === undefined) block.addByte(tag.UNDEFINED);
    else if (value === null) block.addByte(tag.NULL);
    else if (typeof value === 'object') this.object(value, depth + 1);
    else if (typeof value === 'bigint') this.list(tag.BIGINT, [String(value)], depth);
    else this.refuse(describe(value));
  }

  private object(object: object, depth: number): void {
    const { block } = this;
    if (depth > 1 && this.repeated(object)) return;
    if (depth > MAX_DEPTH) this.refuse(`over ${MAX_DEPTH} levels of objects`);
    const kind = builtInClassOf(object) ?? this.refuse(describeKind(object));
    if (!Object.isExtensible(object)) {
      block.addByte(Object.isFrozen(object) ? tag.FROZEN : Object.isSealed(object) ? tag.SEALED : tag.INEXTENSIBLE);
    }
    if (depth > 1) {
      this.inner.set(object, block.length);
    } else {
      this.root = object;
      this.rootStart = block.length;
    }
    if (kind !== 'Object' && kind !== 'Array') return this.builtIn(object, kind, depth);
    const symbols = Object.getOwnPropertySymbols(object);
    if (symbols.length > 0) this.refuse(`a property named by ${String(symbols[0])}`);
    if (kind === 'Object') this.record(object, depth);
    else this.array(object as unknown[], depth);
  }

  private repeated(object: object): boolean {
    const { block } = this;
    const first = object === this.root ? this.rootStart : this.inner.get(object);
    if (first === undefined) return false;
    block.bytes[first] |= tag.SHARED;
    block.addByte(tag.REFERENCE);
    block.addInteger(first - this.start);
    return true;
  }

  private record(record: object, depth: number): void {
    const names = Object.getOwnPropertyNames(record);
    const values = Object.values(record);
    if (names.length !== values.length) this.refuseHidden(record, names);
    if (Object.getPrototypeOf(record) === null) return this.list(tag.BARE_OBJECT, entriesOf(record), depth);
    const shape = this.shapes.of(names, orderOf(record));
    if (shape === undefined) this.list(tag.OBJECT, entriesOf(record), depth);
    else this.list(tag.SHAPED, values, depth, shape.id);
  }

  private array(array: unknown[], depth: number): void {
    const names = Object.getOwnPropertyNames(array);
    // Indexes come first, and `length` before any name that has been added.
    if (names.length === array.length + 1 && names[array.length] === 'length')
      return this.list(tag.ARRAY, array, depth);
    names.splice(names.indexOf('length'), 1);
    this.refuseHidden(array, names);
    this.list(tag.LOOSE_ARRAY, ['length', array.length, ...entriesOf(array)], depth);
  }

  private refuseHidden(object: object, names: string[]): void {
    const hidden = names.find((name) => !Object.prototype.propertyIsEnumerable.call(object, name));
    if (hidden !== undefined) this.refuse(`the non-enumerable property ${describe(hidden)}`);
  }

  private builtIn(object: object, kind: string, depth: number): void {
    const binary = isBinary(object, kind);
    if (!binary && !OWN_PROPERTIES.has(kind)) this.refuse(describeKind(object));
    if (binary ? hasAddedProperties(object) : Reflect.ownKeys(object).length > OWN_PROPERTIES.get(kind)!) {
      this.refuse(`${describeKind(object)} with properties of its own`);
    }
    if (binary) return this.binary(kind, bytesOf(object));
    if (kind === 'Date') return this.list(tag.DATE, [(object as Date).getTime()], depth);
    if (kind === 'PreciseDate') return this.list(tag.PRECISE_DATE, [(object as PreciseDate).epochNanoseconds], depth);
    if (kind === 'Set') return this.list(tag.SET, [...(object as Set<unknown>)], depth);
    if (kind === 'Map') return this.list(tag.MAP, [...(object as Map<unknown, unknown>)].flat(), depth);
    const { source, flags, lastIndex } = object as RegExp;
    this.list(tag.REGEXP, [source, flags, lastIndex], depth);
  }

  private binary(kind: string, bytes: Uint8Array): void {
    const { block } = this;
    this.list(tag.BINARY, [kind], 0, bytes.length);
    block.reserve(bytes.length);
    block.bytes.set(bytes, block.length);
    block.length += bytes.length;
  }

  /** The form of all but simple primitives: a tag, a number (usually a count), and values. */
  private list(kind: number, values: readonly unknown[], depth: number, number = values.length): void {
    const { block } = this;
    block.addByte(kind);
    block.addInteger(number);
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (typeof value === 'string') writeText(block, value);
      else this.value(value, depth);
    }
  }

  private refuse(what: string): never {
    throw new TypeError(
      `${this.name}: an item is or holds ${what}, which a file cannot keep. Map it to plain data first.`,
    );
  }
}

const entriesOf = (object: object): unknown[] => Object.entries(object).flat();
