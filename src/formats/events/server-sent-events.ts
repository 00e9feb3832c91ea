import { createParser } from 'eventsource-parser';
import * as check from '../../protocol/checks.js';
import { decoder, type Decoder } from '../decode.js';
import { encoder, type Encoder, type Printer } from '../encode.js';
import { LineParser } from '../text/line-splitter.js';
import { Reading, TEXT_OPTIONS, type TextOptions } from '../reading.js';
import { detached } from '../text/text.js';

export interface ServerSentEvent {
  data: string;
  /** The event's type. Without one, an `EventSource` calls it `message`. */
  event?: string;
  /** What a client that reconnects sends as `Last-Event-ID`. */
  id?: string;
  /** How many milliseconds a client should wait before it reconnects. */
  retry?: number;
}

class EventParser extends LineParser<ServerSentEvent> {
  private event: ServerSentEvent | undefined = undefined;
  private retry: number | undefined = undefined;
  private readonly parser = createParser({
    maxBufferSize: this.reading.limit,
    onRetry: (retry) => (this.retry = retry),
    onEvent: ({ data, event, id }) => {
      this.event = { data: detached(data) };
      if (event !== undefined) this.event.event = detached(event);
      if (id !== undefined) this.event.id = detached(id);
      if (this.retry !== undefined) this.event.retry = this.retry;
      this.retry = undefined;
    },
    // The standard has a reader pass over every other fault.
    onError: ({ type }) => {
      if (type === 'max-buffer-size-exceeded') throw this.reading.tooLong(this.lines.line);
    },
  });

  // Fed by the line, so that it finds one event at a time, and never waits to see what follows a CR.
  next(): ServerSentEvent | undefined {
    this.event = undefined;
    while (this.event === undefined) {
      const line = this.lines.next();
      if (line === undefined) break;
      this.parser.feed(`${line}\n`);
    }
    return this.event;
  }
}

const ONE_LINE = check.rule(
  'the field',
  'a string with no line break or zero character',
  (value) => typeof value === 'string' && !/[\r\n\0]/.test(value),
);
const DATA = check.rule('data', 'a string, such as JSON.stringify gives', (value) => typeof value === 'string');
const FIELDS = { event: ONE_LINE, id: ONE_LINE, retry: check.index };

export function eventPrinter(name: string): Printer<ServerSentEvent | string> {
  return {
    print(given, number) {
      const event = typeof given === 'string' ? { data: given } : given;
      const data = DATA(name, event?.data, `the data of event ${number}`);
      let text = '';
      for (const field of ['event', 'id', 'retry'] as const) {
        if (event[field] === undefined) continue;
        text += `${field}: ${FIELDS[field](name, event[field], `the ${field} of event ${number}`)}\n`;
      }
      return `${text}data: ${data.replace(/\r\n?|\n/g, '\ndata: ')}\n\n`;
    },
  };
}

/**
 * Turns chunks of a `text/event-stream` into events. Comments, and a last event that is unfinished, are left out.
 * @example Flowable.just('id: 1\ndata: a', 'b\n\n').compose(decodeServerSentEvents()); // → { data: 'ab', id: '1' }
 * @remarks Requests a chunk when the last is used up and an event is wanted, and holds that chunk.
 */
export function decodeServerSentEvents(options?: Pick<TextOptions, 'maxRecordLength'>): Decoder<ServerSentEvent> {
  const name = 'decodeServerSentEvents';
  const checked = check.options(name, options, { maxRecordLength: TEXT_OPTIONS.maxRecordLength });
  return decoder(new Reading(name, { ...checked, encoding: 'utf-8' }), (reading) => new EventParser(reading));
}

/**
 * Turns events, or strings as their data, into chunks of a `text/event-stream`.
 * @example Flowable.just({ event: 'tick', data: '1' }).compose(encodeServerSentEvents());
 * @remarks From the first request on, reads ahead by about 64 KB and 128 events.
 */
export function encodeServerSentEvents(): Encoder<ServerSentEvent | string> {
  const name = 'encodeServerSentEvents';
  return encoder(name, () => eventPrinter(name));
}
