import { kindOf } from '../protocol/kind.js';

/** About how many bytes each kind of value takes, besides its characters, bytes or parts. */
export type ValueSizes = Record<'character' | 'string' | 'null' | 'bigint' | 'primitive' | 'binary' | 'object', number>;

export const MAX_DEPTH = 100;
/** The digits of a bigint are slow to count, and matter only beyond these. */
const [HUGE, MINUS_HUGE] = [2n ** 128n, -(2n ** 128n)];

/**
 * About how many bytes a value takes, with all that it holds. It stops counting past `limit`, and gives `Infinity` for
 * a value that holds itself or is nested over `MAX_DEPTH` deep.
 */
export function weightOf(value: unknown, sizes: ValueSizes, limit = Number.MAX_VALUE, depth = 0): number {
  if (typeof value === 'string') return sizes.string + sizes.character * value.length;
  if (value === null) return sizes.null;
  if (typeof value === 'bigint')
    return sizes.bigint + (value > HUGE || value < MINUS_HUGE ? value.toString(16).length / 2 : 0);
  if (typeof value !== 'object') return sizes.primitive;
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
