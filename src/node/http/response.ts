import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Writable } from 'node:stream';
import type { Chunk } from '../../formats/decode.js';
import { encoder } from '../../formats/encode.js';
import { eventPrinter, type ServerSentEvent } from '../../formats/events/server-sent-events.js';
import { producer } from '../../kit/producer.js';
import { SOURCE, type Source } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { AbortError } from '../../protocol/errors.js';
import { TIME_OPTIONS, type TimeOptions } from '../../schedulers/default.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { EMPTY } from '../../sources/simple.js';
import { Completable, Flowable } from '../../streams/index.js';
import { writeTo } from '../streams/writing.js';

export type HttpResponse = ServerResponse | Http2ServerResponse;

export interface EventStreamOptions extends TimeOptions {
  /** Milliseconds between the comments that keep proxies from closing a quiet connection, or `false`. Default: 15,000. */
  heartbeat?: number | false;
}

const RESPONSE = check.rule(
  'the response',
  'a ServerResponse of node:http or node:http2',
  (value) => typeof (value as HttpResponse | undefined)?.writeHead === 'function',
);
const HEARTBEAT: check.Check = (name, value, label) => (value === false ? value : check.period(name, value, label));

function respond(name: string, response: HttpResponse, chunks: Source<unknown>, begin?: () => void): Completable {
  const http2Stream = 'stream' in response ? response.stream : undefined;

  // Cutting the connection is the only way left to tell a client that the body is not whole.
  function abandon(error: Error = new AbortError(`${name}: the response was cancelled.`)): void {
    if (response.headersSent) response.destroy(http2Stream && error);
  }

  return new Completable(
    producer(name, (out) => {
      if ((http2Stream ?? response).destroyed) return out.complete();
      // Ahead of the writer's listener, to which a client that leaves would be a failure. HTTP/2 calls that `finish`.
      const complete = (): void => out.complete();
      for (const event of ['finish', 'close']) {
        response.on(event, complete);
        out.onRelease(() => response.off(event, complete));
      }
      begin?.();
      // Node takes the body of these as fast as it comes, and throws it away.
      const body = response.req.method === 'HEAD' || [204, 304].includes(response.statusCode) ? EMPTY : chunks;
      out.connect(writeTo(name, response as Writable, body, { end: true, abandon }), 0, { next() {} });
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

/**
 * Sends the headers for server-sent events at once, and then the events. It ends as `writeResponse` does.
 * @example writeServerSentEvents(response, Flowable.interval(1000).map((n) => `tick ${n}`)).toPromise();
 * @remarks Requests as long as the socket has room, ahead of it by about 200 KB and 128 events.
 */
export function writeServerSentEvents(
  response: HttpResponse,
  events: FlowableInput<ServerSentEvent | string>,
  options?: EventStreamOptions,
): Completable {
  const name = 'writeServerSentEvents';
  RESPONSE(name, response);
  const { heartbeat = 15_000, scheduler } = check.options(name, options, { ...TIME_OPTIONS, heartbeat: HEARTBEAT });
  const chunks: Flowable<Chunk> = encoder(name, () => eventPrinter(name))(events);
  const comments: Flowable<Chunk> =
    heartbeat === false ? Flowable.never() : Flowable.interval(heartbeat, { scheduler }).map(() => ':\n\n');
  // As notifications, so that the end of the events stops the comments, and an error stays behind the events.
  const body = Flowable.merge([chunks.materialize(), comments.materialize()], { prefetch: 1 }).dematerialize();
  return respond(name, response, body[SOURCE], () => {
    if (!response.headersSent) {
      response.setHeader('Content-Type', 'text/event-stream');
      if (!response.hasHeader('Cache-Control')) response.setHeader('Cache-Control', 'no-cache, no-transform');
    }
    (response as ServerResponse).flushHeaders();
  });
}
