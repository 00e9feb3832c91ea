import type { PreciseDate } from '../../formats/precise-date.js';
import { immediate } from '../../kit/callbacks.js';
import type { Block } from '../bytes/block.js';
import { builtInClassOf, describeKind } from '../values/kinds.js';
import * as tag from './tags.js';
import { writeKeyText } from './text.js';

/** What items are sorted, grouped or joined by. Keys are equal by value. */
export type ExternalKey = string | number | bigint | boolean | null | undefined | Date | readonly ExternalKey[];

const MAX_DEPTH = 100;

/** Adds a key as bytes that are equal when the keys are, and that sort as the keys do. */
export function writeKey(name: string, block: Block, key: unknown, depth = 0): void {
  if (typeof key === 'string') {
    block.addByte(tag.TEXT);
    writeKeyText(block, key, depth > 0);
  } else if (typeof key === 'number') {
    writeFloat(block, tag.NUMERIC, key);
    block.addByte(tag.NUMBER);
  } else if (typeof key === 'bigint') {
    writeBigInt(block, key);
  } else if (typeof key === 'boolean') {
    block.addByte(key ? tag.TRUE : tag.FALSE);
  } else if (key === undefined || key === null) {
    block.addByte(key === null ? tag.NULL : tag.UNDEFINED);
  } else {
    immediate(name, 'key function', key);
    const kind = typeof key === 'object' ? builtInClassOf(key) : undefined;
    if (kind === 'Date' || kind === 'PreciseDate') {
      writeFloat(block, tag.DATE, (key as Date).getTime());
      return block.addInteger(kind === 'Date' ? 0 : (key as PreciseDate).nanoseconds);
    }
    if (kind !== 'Array' || depth === MAX_DEPTH) throw badKey(name, key, kind, depth);
    block.addByte(tag.ARRAY);
    for (const part of key as unknown[]) writeKey(name, block, part, depth + 1);
    block.addByte(tag.END);
  }
}

/** With the sign flipped, and all bits if it is negative, a float sorts by its bytes. -0 counts as 0, and NaN is last. */
function writeFloat(block: Block, kind: number, float: number): void {
  block.addByte(kind);
  block.addFloat(float === 0 ? 0 : float);
  const { view, length } = block;
  view.setInt32(length - 8, float !== float ? -1 : view.getInt32(length - 8) ^ (float < 0 ? -1 : 1 << 31));
  view.setInt32(length - 4, float !== float ? -1 : view.getInt32(length - 4) ^ (float < 0 ? -1 : 0));
}

/** It sorts among the numbers. Its digits decide between bigints that round to the same float. */
function writeBigInt(block: Block, key: bigint): void {
  const flip = key < 0 ? -1 : 0;
  const digits = (key < 0 ? -key : key).toString(16);
  writeFloat(block, tag.NUMERIC, Number(key));
  block.addByte(key < Number(key) ? tag.BIGINT_BELOW : tag.BIGINT_FROM);
  block.addInteger(digits.length ^ flip);
  for (let at = 0; at < digits.length; at++) block.addByte(digits.charCodeAt(at) ^ flip);
}

function badKey(name: string, key: unknown, kind: string | undefined, depth: number): TypeError {
  const what = kind === 'Array' ? `over ${MAX_DEPTH} levels of arrays` : describeKind(key);
  const cure =
    'Give as the key a primitive, a date or an array of these, such as [row.city, row.year] or Object.values(row).';
  return new TypeError(
    `${name}: a key ${depth > 0 ? 'holds' : 'is'} ${what}, which cannot be compared by value. ${cure}`,
  );
}
