import { kindOf } from '../protocol/kind.js';

/** About how many bytes each kind of value takes, besides its characters, bytes or parts. */
export type ValueSizes = Record<'character' | 'string' | 'null' | 'bigint' | 'primitive' | 'binary' | 'object', number>;

export const MAX_DEPTH = 100;

/**
 * About how many bytes a value takes, with all that it holds. It stops counting past `limit`, and gives `Infinity` for
 * a value that holds itself or is nested over `MAX_DEPTH` deep.
 */
export function weightOf(value: unknown, sizes: ValueSizes, limit = Number.MAX_VALUE, depth = 0): number {
  if (typeof value === 'string') return sizes.string + sizes.character * value.length;
  if (value === null) return sizes.null;
  if (typeof value === 'object') return objectWeight(value, sizes, limit, depth);
  if (typeof value !== 'bigint') return sizes.primitive;
  // Counting digits is slow, so it is done only beyond 64 bits.
  return sizes.bigint + (BigInt.asIntN(64, value) === value ? 0 : value.toString(16).length / 2);
}

/** Separate, so that `weightOf` is small enough to be inlined into the loops. */
function objectWeight(value: object, sizes: ValueSizes, limit: number, depth: number): number {
  if (ArrayBuffer.isView(value)) return sizes.binary + value.byteLength;
  if (depth === MAX_DEPTH) return Infinity;
  const kind = Array.isArray(value) ? 'Array' : kindOf(value);
  if (kind === 'ArrayBuffer') return sizes.binary + (value as ArrayBuffer).byteLength;
  let weight = sizes.object;
  // Iterating anything else might use it up.
  if (kind === 'Array' || kind === 'Map' || kind === 'Set') {
    for (const part of value as Iterable<unknown>)
      if ((weight += weightOf(part, sizes, limit, depth + 1)) > limit) break;
  } else {
    for (const key in value) if ((weight += weightOf(value[key as never], sizes, limit, depth + 1)) > limit) break;
  }
  return weight;
}
