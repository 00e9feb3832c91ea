import { headers as newHeaders, type MsgHdrs, type NatsConnection } from '@nats-io/nats-core';
import { strictJson } from '../formats/json/to-json.js';
import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import { mapAsync, type MapAsyncContext } from '../operators/flattening/map-async.js';
import * as check from '../protocol/checks.js';
import { defer } from '../sources/defer.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { Completable } from '../streams/index.js';
import * as checkNats from './checks.js';
import { Server, SERVER_OPTIONS, type ServerOptions } from './server.js';

export interface WriteJetStreamOptions<T> extends ServerOptions {
  /** How many messages may be unconfirmed at a time. Default: 128. */
  concurrency?: number;
  /** The id by which the stream knows a duplicate. Default: one that is new for each item of each subscription. */
  id?: (item: T, index: number) => string | number;
  /** Makes a message's data. Default: bytes and strings as they are, and anything else as JSON. */
  encode?: (item: T) => Uint8Array | string;
  /** Makes a message's headers. */
  headers?: (item: T) => Readonly<Record<string, string>>;
  /** Called once the stream has stored an item. A promise that it returns is awaited. */
  onConfirm?: (item: T) => unknown;
}

const NAME = 'writeJetStream';
const OPTIONS = {
  concurrency: check.size,
  id: check.callback,
  encode: check.callback,
  headers: check.callback,
  onConfirm: check.callback,
  ...SERVER_OPTIONS,
};

const isPayload = (value: unknown): value is Uint8Array | string =>
  typeof value === 'string' || value instanceof Uint8Array;
const checkPayload = check.rule('the data', 'a string or a Uint8Array', isPayload);

/**
 * Publishes each item to a subject, or to the one that a function picks, and completes when all have been stored.
 * @example
 * writeJetStream(connection, 'orders.new', orders, { id: (order) => order.id });
 * @remarks Holds `concurrency` unconfirmed items. A publish that gets no answer is repeated under the same id.
 */
export function writeJetStream<T>(
  connection: NatsConnection,
  subject: string | ((item: NoInfer<T>) => string),
  source: FlowableInput<T>,
  options?: WriteJetStreamOptions<NoInfer<T>>,
): Completable {
  checkNats.connection(NAME, connection);
  if (typeof subject !== 'function') checkNats.subject(NAME, subject);
  const items = toSource(NAME, source);
  const checked = check.options(NAME, options, OPTIONS);
  const { concurrency = DEFAULT_PREFETCH, id, encode, headers, onConfirm } = checked;

  return new Completable(
    defer(NAME, () => {
      const server = new Server(NAME, connection, checked);
      const run = crypto.randomUUID();
      let failed = false;

      // What fails one publish fails all the unconfirmed ones, and is worth saying once.
      function failOnce(error: unknown): void {
        if (failed) return;
        failed = true;
        throw error;
      }

      // Not async, so that a bad item stops the source before the next one is sent.
      function publish(item: T, context: MapAsyncContext): Promise<unknown> {
        const { index } = context;
        const of = ` of item ${index}`;
        const to = typeof subject === 'string' ? subject : checkNats.subject(NAME, subject(item), `the subject${of}`);
        const msgID = id ? String(checkNats.id(NAME, id(item, index), `the id${of}`)) : `${run}.${index}`;
        const data = encode ? checkPayload(NAME, encode(item), `the data${of}`) : toPayload(item, index);
        const stored = server.publish(to, data, { msgID, headers: headers && toHeaders(headers(item), of) }, context);
        return stored.then(onConfirm && (async () => void (await onConfirm(item))), failOnce);
      }

      return mapAsync(NAME, items, publish, { concurrency, ordered: false });
    }),
  );
}

function toPayload(item: unknown, index: number): Uint8Array | string {
  if (isPayload(item)) return item;
  if (item instanceof ArrayBuffer) return new Uint8Array(item);
  if (ArrayBuffer.isView(item)) return new Uint8Array(item.buffer, item.byteOffset, item.byteLength);
  try {
    return strictJson(item);
  } catch (cause) {
    throw new TypeError(`${NAME}: item ${index} cannot be sent: ${(cause as Error).message}. Give \`encode\`.`, {
      cause,
    });
  }
}

function toHeaders(fields: Readonly<Record<string, string>>, of: string): MsgHdrs {
  const headers = newHeaders();
  for (const [key, value] of Object.entries(checkNats.headers(NAME, fields, `the headers${of}`))) {
    checkNats.headerName(NAME, key, `a header's name${of}`);
    headers.set(key, checkNats.headerValue(NAME, value, `the header ${key}${of}`));
  }
  return headers;
}
