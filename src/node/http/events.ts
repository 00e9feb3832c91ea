import type { ServerResponse } from 'node:http';
import type { Chunk } from '../../formats/decode.js';
import { encoder } from '../../formats/encode.js';
import { eventPrinter, type ServerSentEvent } from '../../formats/events/encode.js';
import { SOURCE } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { TIME_OPTIONS, type TimeOptions } from '../../schedulers/default.js';
import type { FlowableInput } from '../../sources/input.js';
import { Flowable, type Completable } from '../../streams/index.js';
import { respond, RESPONSE, type HttpResponse } from './response.js';

export interface EventStreamOptions extends TimeOptions {
  /** Milliseconds between the comments that keep proxies from closing a quiet connection, or `false`. Default: 15,000. */
  heartbeat?: number | false;
}

const HEARTBEAT: check.Check = (name, value, label) => (value === false ? value : check.period(name, value, label));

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
      // Otherwise nginx holds the events back until its buffer is full.
      if (!response.hasHeader('X-Accel-Buffering')) response.setHeader('X-Accel-Buffering', 'no');
    }
    (response as ServerResponse).flushHeaders();
  });
}
