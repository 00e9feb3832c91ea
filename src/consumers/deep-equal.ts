import { isError, kindOf } from '../protocol/kind.js';

/** The kinds that show nothing of what they hold, and so equal only themselves. */
const OPAQUE = /^(Promise|Weak\w+|Blob|File|\w*Generator|.+ Iterator)$/;

/** Structural equality. `met` holds the pairs that are being compared, so that cycles end. */
export function deepEqual(a: unknown, b: unknown, met = new Map<object, object>()): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (kindOf(a) !== kindOf(b) || OPAQUE.test(kindOf(a))) return false;
  if (met.get(a) === b) return true;
  met.set(a, b);
  const [left, right] = [a, b] as Record<string, unknown>[];
  const keys = Object.keys(left);
  return (
    keys.length === Object.keys(right).length &&
    keys.every((key) => Object.hasOwn(right, key) && deepEqual(left[key], right[key], met)) &&
    deepEqual(contentsOf(a), contentsOf(b), met)
  );
}

/** What an object holds beside its fields. */
export function contentsOf(value: object): unknown {
  const kind = kindOf(value);
  if (Array.isArray(value)) return value.length;
  if (isError(value) || /^(RegExp|URL)$/.test(kind)) return String(value);
  if (/^(Date|Number|String|Boolean|BigInt|Symbol)$/.test(kind)) return value.valueOf();
  if (kind.endsWith('ArrayBuffer')) return [...new Uint8Array(value as ArrayBuffer)];
  if (kind === 'DataView') {
    const { buffer, byteOffset, byteLength } = value as DataView;
    return [...new Uint8Array(buffer, byteOffset, byteLength)];
  }
  const isCollection = Symbol.iterator in value && 'has' in value;
  return isCollection ? [...(value as Iterable<unknown>)] : undefined;
}
