/** Picks out errors: a class of errors, or a predicate. */
export type ErrorMatcher = (abstract new (...args: never[]) => Error) | ((error: unknown) => boolean);

/** The matcher as a predicate. Without one, every error matches. */
export function errorTest(matcher: ErrorMatcher | undefined): (error: unknown) => boolean {
  if (matcher === undefined) return () => true;
  const isClass = matcher === Error || matcher.prototype instanceof Error;
  return isClass ? (error) => error instanceof matcher : (matcher as (error: unknown) => boolean);
}
