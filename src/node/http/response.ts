import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Writable } from 'node:stream';
import type { Chunk } from '../../formats/decode.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { AbortError } from '../../protocol/errors.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { closeNodeStream } from '../../sources/readables/closing.js';
import { EMPTY } from '../../sources/simple.js';
import { Completable } from '../../streams/index.js';
import { writeTo } from '../streams/write-to.js';
import { cutOff, enforceLength } from './framing.js';

export type HttpResponse = ServerResponse | Http2ServerResponse;

const ENDS = ['finish', 'close'];

export const RESPONSE = check.rule(
  'the response',
  'a ServerResponse of node:http or node:http2',
  (value) => typeof (value as HttpResponse | undefined)?.writeHead === 'function',
);

export function respond(
  name: string,
  response: HttpResponse,
  chunks: Source<unknown>,
  begin?: () => void,
): Completable {
  const http2Stream = 'stream' in response ? response.stream : undefined;

  // Cutting the connection is the only way left to tell a client that the body is not whole.
  function cut(out: Outlet<never>, error: Error = new AbortError(`${name}: the response was cancelled.`)): unknown {
    if (!response.headersSent) return;
    if (http2Stream !== undefined) return closeNodeStream(out, http2Stream, error);
    return cutOff(response as ServerResponse);
  }

  return new Completable(
    producer(name, (out) => {
      if ((http2Stream ?? response).destroyed) return out.complete();
      // Added before the writer's listeners, which take a client that leaves for a failure. In HTTP/2 that emits
      // `finish`.
      const complete = (): void => out.attempt(() => out.complete());
      const stopListening = (): void => ENDS.forEach((event) => response.off(event, complete));
      ENDS.forEach((event) => response.on(event, complete));
      out.onRelease(stopListening);
      if (http2Stream === undefined) enforceLength(response as ServerResponse);
      begin?.();
      // These responses have no body. Node would take one as fast as it comes, and throw it away.
      const body = response.req.method === 'HEAD' || [204, 304].includes(response.statusCode) ? EMPTY : chunks;
      const writes = writeTo(name, response as Writable, body, {
        end: true,
        abandon(error) {
          // Otherwise the cut would look like a client that has left, and complete the stream.
          stopListening();
          return cut(error);
        },
      });
      out.connect(writes, 0, { next() {} });
    }),
  );
}

/**
 * Sends chunks as the body of a response. A client that leaves cancels them, and is no error. After an error or a
 * cancel the connection is cut, unless nothing has been sent: then the response is still yours to answer.
 * @example writeResponse(response, readCsv('orders.csv').compose(encodeJsonLines())).toPromise();
 * @remarks Requests one chunk at a time, as long as the socket has room.
 */
export function writeResponse(response: HttpResponse, chunks: FlowableInput<Chunk>): Completable {
  const name = 'writeResponse';
  return respond(name, RESPONSE(name, response), toSource(name, chunks));
}
