import { isPlainObject } from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';

const WORD = 8;
const HEADER = 24;
/** Past this depth a value may hold itself, so what has been weighed is remembered. */
const USUAL_DEPTH = 4;

/** About how many bytes an item takes in memory. Throws for one that would not come back from disk as it was. */
export function weightOf(value: unknown, depth = 0, seen?: Set<object>): number {
  if (typeof value === 'string') return HEADER + value.length * (/[^\0-\xff]/.test(value) ? 2 : 1);
  if (typeof value === 'function' || typeof value === 'symbol') throw notData(describe(value));
  if (typeof value !== 'object' || value === null) return HEADER;
  if (depth >= USUAL_DEPTH) {
    if (seen?.has(value)) return WORD;
    (seen ??= new Set()).add(value);
  }
  const kind = Array.isArray(value) || isPlainObject(value) ? 'plain' : value.constructor?.name;
  if (ArrayBuffer.isView(value) || kind === 'ArrayBuffer') return 8 * HEADER + (value as ArrayBuffer).byteLength;
  if (kind === 'Date' || kind === 'RegExp') return 4 * HEADER;
  if (kind !== 'plain' && kind !== 'Map' && kind !== 'Set') throw notData(`an instance of ${kind}`);
  let weight = 2 * HEADER;
  for (const part of kind === 'plain' ? Object.values(value) : (value as Iterable<unknown>)) {
    weight += WORD + weightOf(part, depth + 1, seen);
  }
  return weight;
}

function notData(what: string): TypeError {
  return new TypeError(
    `externalSort: an item is or holds ${what}, which a file cannot keep. Map it to plain data first.`,
  );
}
