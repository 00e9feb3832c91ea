import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { Flowable, Single } from '../streams/index.js';

/** A server answered with a status outside 200 to 299. */
export class HttpError extends Error {
  override readonly name = 'HttpError';
  readonly status: number;
  readonly headers: Headers;

  /** `body` is the start of the server's answer, as text. */
  constructor(
    response: Response,
    readonly body: string,
  ) {
    // The query is left out, since it may hold a key and messages end up in logs.
    super(`fetchBytes: ${response.url.split('?')[0]} answered ${`${response.status} ${response.statusText}`.trim()}.`);
    this.status = response.status;
    this.headers = response.headers;
  }
}

/** How much of a refusal's body is read. */
const EXCERPT = 16 * 1024;

const RESOURCE = check.rule(
  'the resource',
  'a URL, as a string or an object, or a Request',
  (value) => typeof value === 'string' || value instanceof URL || value instanceof Request,
);

function bodyOf(response: Response): Flowable<Uint8Array<ArrayBuffer>> {
  const body = Flowable.from<Uint8Array<ArrayBuffer>>(response.body ?? []);
  if (response.ok) return body;
  const utf8 = new TextDecoder();
  return body
    .onErrorComplete()
    .scan((text, chunk) => text + utf8.decode(chunk, { stream: true }), '')
    .takeUntil((text) => text.length >= EXCERPT)
    .last('')
    .flatMapPublisher((text) => Flowable.error(new HttpError(response, text.slice(0, EXCERPT))));
}

/** Fails with the signal's reason when that aborts. */
function abortionOf(signal: AbortSignal | null | undefined): Source<never> {
  return producer<never>('fetchBytes', (out) => {
    const abort = (): void => out.error(signal?.reason);
    if (signal?.aborted) return abort();
    signal?.addEventListener('abort', abort);
    out.onRelease(() => signal?.removeEventListener('abort', abort));
  });
}

/**
 * Calls `fetch` for each subscriber, and emits the chunks of the body. A status outside 200 to 299 is an `HttpError`.
 * @example fetchBytes('http://localhost:8080/orders.csv').compose(decodeCsv());
 * @remarks Reads one chunk for each unit of demand. Cancelling aborts the request.
 */
export function fetchBytes(resource: string | URL | Request, init?: RequestInit): Flowable<Uint8Array<ArrayBuffer>> {
  RESOURCE('fetchBytes', resource);
  const isRequest = resource instanceof Request;
  const signal = init?.signal ?? (isRequest ? resource.signal : undefined);
  if (signal !== undefined) check.signal('fetchBytes', signal);
  return Single.fromCallable(({ signal }) => fetch(isRequest ? resource.clone() : resource, { ...init, signal }))
    .flatMapPublisher(bodyOf)
    .takeUntil(abortionOf(signal));
}
