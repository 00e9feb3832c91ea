import * as check from '../../protocol/checks.js';
import { encoder, type Encoder, type Printer } from '../encode.js';

export interface ServerSentEvent {
  data: string;
  /** The event's type. Without one, an `EventSource` calls it `message`. */
  event?: string;
  /** What a client that reconnects sends as `Last-Event-ID`. */
  id?: string;
  /** How many milliseconds a client should wait before it reconnects. */
  retry?: number;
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
 * Turns events, or strings as their data, into chunks of a `text/event-stream`.
 * @example Flowable.just({ event: 'tick', data: '1' }).compose(encodeServerSentEvents());
 * @remarks From the first request on, reads ahead by about 64 KB and 128 events.
 */
export function encodeServerSentEvents(): Encoder<ServerSentEvent | string> {
  const name = 'encodeServerSentEvents';
  return encoder(name, () => eventPrinter(name));
}
