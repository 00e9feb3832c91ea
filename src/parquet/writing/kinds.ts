import { describe } from '../../protocol/errors.js';
import { Fault } from '../error.js';

/** What a value is, in any realm: `Object`, `Array`, `Map`, `Date`, `Uint8Array` and so on. */
export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

export const isAbsent = (value: unknown): value is null | undefined => value === null || value === undefined;

export function shown(value: unknown): string {
  const kind = kindOf(value);
  if (kind === 'Date')
    return Number.isNaN(Number(value)) ? 'an invalid Date' : `the Date ${(value as Date).toISOString()}`;
  return typeof value !== 'object' || ['Object', 'Array', 'Null'].includes(kind) ? describe(value) : `this ${kind}`;
}

export const pathTo = (parent: string | undefined, name: string): string =>
  parent === undefined ? name : `${parent}.${name}`;

const MAX_DEPTH = 100;
/** About what a value takes while its group is held and encoded, besides its text or bytes. */
const SLOT = 24;

/** About how many bytes a value takes. It is the first to walk a row that has no schema, so it meets one that holds itself. */
export function weightOf(value: unknown, depth = 0): number {
  if (typeof value === 'string') return SLOT + value.length;
  if (value === null) return 8;
  if (typeof value !== 'object') return SLOT;
  if (ArrayBuffer.isView(value)) return 8 * SLOT + value.byteLength;
  if (depth === MAX_DEPTH) throw new Fault(`the row holds itself, or is nested over ${MAX_DEPTH} deep.`);
  let weight = SLOT;
  if (Array.isArray(value) || kindOf(value) === 'Map') {
    for (const part of value as Iterable<unknown>) weight += weightOf(part, depth + 1);
  } else for (const key in value) weight += weightOf((value as Record<string, unknown>)[key], depth + 1);
  return weight;
}

/** A copy that stays as it is if the source uses its objects again. */
export function copyOf(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  const pairCopy = ([key, part]: [unknown, unknown]): [unknown, unknown] => [copyOf(key), copyOf(part)];
  switch (kindOf(value)) {
    case 'Object':
      return Object.fromEntries(Object.entries(value!).map(pairCopy));
    case 'Array':
      return Array.from(value as unknown[], copyOf);
    case 'Map':
      return new Map(Array.from(value as Map<unknown, unknown>, pairCopy));
    case 'Uint8Array':
      return new Uint8Array(value as Uint8Array);
    case 'Date':
      return 'nanoseconds' in value! ? value : new Date(value as Date);
  }
  return value;
}
