import fc from 'fast-check';

const LONGEST_TEXT = 160;

/** A value as one short line, with no control characters to disturb a terminal. */
export function show(value: unknown): string {
  const text = (value instanceof Error ? `${value.name}: ${value.message}` : fc.stringify(value))
    .replace(/\p{Cc}+/gu, ' ')
    .replace('Number.POSITIVE_INFINITY', 'Infinity')
    .replace('Number.NaN', 'NaN');
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text;
}

export const items = (count: number): string => `${count} item${count === 1 ? '' : 's'}`;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

export const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof (Object(value) as Record<string, unknown>)[name] === 'function');

/** Goes by name too, since some test runners give each file its own error classes. */
export const isErrorOf = (type: ErrorConstructor, error: unknown): boolean =>
  error instanceof type || (isObject(error) && error.name === type.name);

/** Whether `error` is `original`, or wraps it as a `cause` or among its `errors`. */
export function carries(error: unknown, original: unknown, depth = 8): boolean {
  if (error === original) return true;
  if (depth === 0 || !isObject(error)) return false;
  return [error.cause, error.errors].flat().some((inner) => carries(inner, original, depth - 1));
}

function contents(value: object): unknown {
  if (value instanceof Date) return value.getTime();
  if (value instanceof Error) return value.message;
  return value instanceof Map || value instanceof Set ? [...value] : Array.isArray(value) && value.length;
}

/** Structural equality. */
export function same(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => key in b && same(a[key], b[key])) &&
    same(contents(a), contents(b))
  );
}
