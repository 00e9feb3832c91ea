import { producer } from '../kit/producer.js';
import { onAbort } from '../kit/signals.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { Flowable, Single } from '../streams/index.js';
import { httpErrorOf } from './http-error.js';
import { send } from './request.js';

const RESOURCE = check.rule(
  'the resource',
  'a URL, as a string or an object, or a Request',
  (value) => typeof value === 'string' || value instanceof URL || value instanceof Request,
);
const INIT = check.rule(
  'the second argument',
  'the options of fetch, or a Request',
  (value) => value === undefined || typeof value === 'object',
);

function bodyOf(response: Response): Flowable<Uint8Array<ArrayBuffer>> {
  if (response.ok) return Flowable.from<Uint8Array<ArrayBuffer>>(response.body ?? []);
  const refusal = Single.fromCallable(({ signal }) => httpErrorOf('fetchBytes', response, signal));
  return refusal.flatMapPublisher((error) => Flowable.error(error));
}

/** Fails when `owner.signal` aborts. It keeps `owner` alive, since a collected `Request` passes no abort on. */
function failOnAbort(owner: Pick<RequestInit, 'signal'>): Source<never> {
  return producer<never>('fetchBytes', (out) => {
    const abort = (): void => out.attempt(() => out.error(owner.signal?.reason));
    if (owner.signal?.aborted) return abort();
    if (owner.signal) out.onRelease(onAbort(owner.signal, abort));
  });
}

/**
 * Calls `fetch` for each subscriber, and emits the chunks of the body. A status outside 200 to 299 is an `HttpError`.
 * @example fetchBytes('http://localhost:8080/orders.csv').compose(decodeCsv());
 * @remarks Reads one chunk for each unit of demand. Cancelling aborts the request.
 */
export function fetchBytes(resource: string | URL | Request, init?: RequestInit): Flowable<Uint8Array<ArrayBuffer>> {
  RESOURCE('fetchBytes', resource);
  INIT('fetchBytes', init);
  const owner = init?.signal === undefined && resource instanceof Request ? resource : (init ?? {});
  check.optional(check.signal)('fetchBytes', owner.signal ?? undefined);
  return Single.fromCallable(({ signal }) => send(resource, init, signal))
    .flatMapPublisher(bodyOf)
    .takeUntil(failOnAbort(owner));
}
