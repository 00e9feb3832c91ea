import * as check from '../protocol/checks.js';
import { macrotask } from '../schedulers/real-time.js';
import { Flowable, type Single } from '../streams/index.js';
import { retryAfter } from './retry-after.js';

/** How many characters of a refusal's body are read, and for how many milliseconds. */
const EXCERPT = { length: 16 * 1024, time: 2000 };

const RESPONSE = check.rule(
  'the response',
  'a Response, as await fetch(…) gives',
  (value) => typeof (value as Response | undefined)?.headers?.get === 'function',
);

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
    return refusalOf('fetch', RESPONSE('HttpError.from', response)).toPromise();
  }
}

/** The error for a response. A body that fails or stalls is no reason to lose the status. */
export function refusalOf(caller: string, response: Response): Single<HttpError> {
  const utf8 = new TextDecoder();
  return Flowable.from<Uint8Array>(response.body ?? [])
    .takeUntil(Flowable.timer(EXCERPT.time, { scheduler: macrotask }))
    .scan((text, chunk) => text + utf8.decode(chunk, { stream: true }), '')
    .takeUntil((text) => text.length >= EXCERPT.length)
    .onErrorComplete()
    .last('')
    .map((text) => new HttpError(response, text.slice(0, EXCERPT.length), caller));
}
