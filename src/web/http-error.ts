import { onAbort } from '../kit/signals.js';
import { describe } from '../protocol/errors.js';
import { retryAfter } from './retry-after.js';

// This file uses no stream, so that a bundle that takes only the error stays small.

/** How many characters of an error response's body are read, and for how many milliseconds. */
const EXCERPT = { length: 16 * 1024, time: 2000 };

/** A server answered with a status outside 200 to 299. */
export class HttpError extends Error {
  override readonly name = 'HttpError';
  readonly status: number;
  readonly headers: Headers;
  /** How many milliseconds the server asks you to wait, if it has sent a valid `Retry-After`. */
  readonly retryAfter: number | undefined;

  /** `body` is the start of the server's answer, as text. */
  constructor(response: Response, body: string);
  /** @internal */
  constructor(response: Response, body: string, caller: string);
  constructor(
    response: Response,
    readonly body: string,
    caller = 'fetchBytes',
  ) {
    // The query is left out, since it may hold a key and messages end up in logs.
    const server = response.url.split('?')[0] || 'the server';
    super(`${caller}: ${server} answered ${`${response.status} ${response.statusText}`.trim()}.`);
    this.status = response.status;
    this.headers = response.headers;
    this.retryAfter = retryAfter(response.headers);
  }

  /**
   * Makes the error for a response that you have fetched yourself.
   * @example await HttpError.from(new Response('Slow down.', { status: 429, headers: { 'Retry-After': '3' } }));
   * @remarks Reads the start of the body and cancels the rest, which frees the connection.
   */
  static from(response: Response): Promise<HttpError> {
    if (typeof response?.headers?.get === 'function') return httpErrorOf('fetch', response);
    const expected = 'a Response, as await fetch(…) gives';
    throw new TypeError(`HttpError.from: the response must be ${expected}, but is ${describe(response)}.`);
  }
}

/** The error for a response. `signal` cuts the reading of its body short. */
export async function httpErrorOf(caller: string, response: Response, signal?: AbortSignal): Promise<HttpError> {
  const utf8 = new TextDecoder();
  let text = '';
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  const stop = (): void => void reader?.cancel().catch(() => {});
  const timeout = setTimeout(stop, EXCERPT.time);
  const stopListening = signal && onAbort(signal, stop);
  try {
    reader = response.body?.getReader();
    while (reader !== undefined && text.length < EXCERPT.length) {
      const { done, value } = await reader.read();
      if (done) break;
      text += utf8.decode(value, { stream: true });
    }
  } catch {
    // A body that fails is no reason to lose the status.
  }
  clearTimeout(timeout);
  stopListening?.();
  stop();
  return new HttpError(response, text.slice(0, EXCERPT.length), caller);
}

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
