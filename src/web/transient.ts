import { HttpError } from './http-error.js';

/** `fetch` gives a `TypeError` for a broken connection, as any bug may. Node adds a cause, and browsers have these words. */
const NETWORK_FAILURE = /^(failed to fetch|networkerror|network error|load failed)/i;

/**
 * Whether trying a request again may help: after a timeout, a network failure, or a status of 408, 429 or 5xx.
 * @example Single.just(1).retry(3, { when: isTransient, backoff: 100 }); // → 1
 */
export function isTransient(error: unknown): boolean {
  if (error instanceof HttpError) return error.status === 408 || error.status === 429 || error.status >= 500;
  const { name, message = '', cause } = Object(error) as Partial<Error>;
  return name === 'TimeoutError' || (name === 'TypeError' && (cause !== undefined || NETWORK_FAILURE.test(message)));
}
