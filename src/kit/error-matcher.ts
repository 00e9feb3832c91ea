import { immediate } from './callbacks.js';

/** Picks out errors: a class of errors, or a predicate. */
export type ErrorMatcher = (abstract new (...args: never[]) => Error) | ((error: unknown) => boolean);

// Under Jest, Node's own errors belong to another realm, which has built-in classes of its own.
const isSameClass = (a: unknown, b: unknown): boolean =>
  a === b || (`${a}` === `${b}` && `${b}`.includes('[native code]'));

function descendsFrom(value: unknown, type: unknown): boolean {
  const above = Object.getPrototypeOf(Object(value)) as object | null;
  return above !== null && (isSameClass(above.constructor, type) || descendsFrom(above, type));
}

/** The matcher as a predicate. Without one, every error matches. */
export function errorTest(matcher: ErrorMatcher | undefined, operator = 'when'): (error: unknown) => boolean {
  if (matcher === undefined) return () => true;
  const isClass = isSameClass(matcher, Error) || descendsFrom(matcher.prototype, Error);
  if (isClass) return (error) => error instanceof matcher || descendsFrom(error, matcher);
  return (error) => immediate(operator, 'predicate', (matcher as (error: unknown) => boolean)(error), { cause: error });
}
