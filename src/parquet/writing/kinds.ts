import { describe } from '../../protocol/errors.js';
import { kindOf } from '../../protocol/kind.js';

export const isAbsent = (value: unknown): value is null | undefined => value === null || value === undefined;

export function shown(value: unknown): string {
  const kind = kindOf(value);
  if (kind === 'Date')
    return Number.isNaN(Number(value)) ? 'an invalid Date' : `the Date ${(value as Date).toISOString()}`;
  return typeof value !== 'object' || ['Object', 'Array', 'Null'].includes(kind) ? describe(value) : `this ${kind}`;
}

export const pathTo = (parent: string | undefined, name: string): string =>
  parent === undefined ? name : `${parent}.${name}`;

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
