import { isError } from './kind.js';

/** A stream ended without the item that was required of it. */
export class NoSuchElementError extends Error {
  override readonly name = 'NoSuchElementError';
}

/** A stream gave a second item where at most one was allowed. */
export class TooManyElementsError extends Error {
  override readonly name = 'TooManyElementsError';
}

/** A stream stayed silent past its time limit. */
export class TimeoutError extends Error {
  override readonly name = 'TimeoutError';
}

/** Work was stopped before it had a result. */
export class AbortError extends Error {
  override readonly name = 'AbortError';
}

/** A producer that cannot be slowed went past the capacity set for it. */
export class MissingBackpressureError extends Error {
  override readonly name = 'MissingBackpressureError';
}

/** An outside Publisher broke a rule of the Reactive Streams specification. */
export class ProtocolViolationError extends Error {
  override readonly name = 'ProtocolViolationError';

  constructor(
    readonly rule: string,
    what: string,
    options?: ErrorOptions,
  ) {
    super(`Rule ${rule} is broken: ${what}`, options);
  }
}

/** Carries, as its `cause`, an error that no subscriber was left to receive. */
export class UndeliverableError extends Error {
  override readonly name = 'UndeliverableError';

  constructor(cause: unknown) {
    super(`An error came when its stream had already ended or been cancelled: ${describe(cause)}`, { cause });
  }
}

export function nullItem(operator: string): TypeError {
  return new TypeError(`${operator}: null cannot be an item (rule 2.13). Use undefined, or drop it with mapNotNull.`);
}

export function illegalRequest(n: unknown): RangeError {
  return new RangeError(`request(${describe(n)}): non-positive and fractional requests are illegal (rule 3.9).`);
}

/** Work that was told to stop answers with an `AbortError`, which is news to nobody. */
export const isAbort = (error: unknown): boolean => (error as Error | undefined)?.name === 'AbortError';

/** The errors that `allErrors` has made. Their members are taken over, so that they never nest. */
const aggregates = new WeakSet<object>();

/** Keeps an error together with those that were thrown while handling it. One that has the rest as its `cause` stands alone. */
export function allErrors([first, ...later]: readonly unknown[]): unknown {
  if (later.length === 0) return first;
  if (later.length === 1 && (later[0] as Error | undefined)?.cause === first) return later[0];
  const errors = [first, ...later].flatMap((error) =>
    aggregates.has(error as object) ? (error as AggregateError).errors : [error],
  );
  const [what, which] = errors.length === 2 ? ['another', 'both'] : [`${errors.length - 1} others`, 'them all'];
  const aggregate = new AggregateError(errors, `Handling an error threw ${what}; \`errors\` holds ${which}.`);
  aggregates.add(aggregate);
  return aggregate;
}

export const bothErrors = (first: unknown, second: unknown): unknown => allErrors([first, second]);

/** A short account of any value, for a message. */
export function describe(value: unknown): string {
  if (isError(value)) return `${value.name}: ${value.message}`;
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (Array.isArray(value)) return 'an array';
  return Object(value) === value ? 'an object' : String(value);
}
