import type { NatsConnection } from '@nats-io/nats-core';
import { failure, reportLost, type Ending } from '../kit/ending.js';
import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import { operator } from '../kit/operator.js';
import { Abortable, proceed } from '../kit/promises.js';
import * as check from '../protocol/checks.js';
import { isPromiseLike } from '../protocol/promises.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { Completable } from '../streams/index.js';
import { ByteWindow } from './byte-window.js';
import * as checkNats from './checks.js';
import { messageMaker } from './outgoing.js';
import { publish, type Outgoing } from './publication.js';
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

/**
 * Publishes each item to a subject, or to the one that a function picks, and completes when all have been stored.
 * @example
 * writeJetStream(connection, 'orders.new', orders, { id: (order) => order.id });
 * @remarks Holds up to `concurrency` unconfirmed items, and at most 4 MB and one more item. A lost publish is repeated.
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
  const { concurrency = DEFAULT_PREFETCH, onConfirm } = checked;

  const writes = operator<T, never>(NAME, items, (out, upstream) => {
    const server = new Server(NAME, connection, checked);
    const toMessage = messageMaker({ ...checked, subject });
    const byteWindow = new ByteWindow();
    const context = new Abortable();
    const underWay = new Set<Promise<unknown>>();
    let bytes = 0;
    let unfinished = 0;
    /** The first failure, held until earlier messages are answered. Later ones mostly have the same cause. */
    let fault: Ending | undefined;

    out.onClose(() => {
      context.abort();
      if (fault !== undefined) reportLost(fault);
      return Promise.all(underWay);
    });

    // One at a time, since an item's size is known only once it is here.
    function askForMore(): void {
      if (fault === undefined && unfinished < concurrency && bytes < byteWindow.bytes) upstream.requestUpTo(1);
    }

    function finish(): void {
      unfinished--;
      out.drain();
    }

    function confirm(item: T, size: number): void {
      bytes -= size;
      byteWindow.add(size);
      const confirming = onConfirm?.(item);
      if (isPromiseLike(confirming)) askForMore();
      proceed(out, confirming, finish);
    }

    function giveUp(item: T, error: unknown): void {
      if (!context.signal.aborted) fault = failure(error);
      context.abort();
      out.discard(item);
      finish();
    }

    return {
      next(item) {
        if (fault !== undefined) return out.discard(item);
        const message = toMessage(item);
        const size = outgoingSize(message);
        const answered: Promise<unknown> = publish(server, message, context)
          .then(
            () => out.attempt(() => confirm(item, size)),
            (error: unknown) => out.attempt(() => giveUp(item, error)),
          )
          .then(() => underWay.delete(answered));
        underWay.add(answered);
        bytes += size;
        unfinished++;
        askForMore();
      },
      ended: () => out.drain(),
      pull() {
        if (fault === undefined && !upstream.closed) return askForMore();
        if (unfinished > 0) return;
        const ending = fault ?? upstream.takeEnding();
        fault = undefined;
        out.end(ending);
      },
    };
  });
  return new Completable(writes);
}

const outgoingSize = ({ data, headers }: Outgoing): number =>
  headers.reduce((sum, [name, value]) => sum + name.length + value.length, data.length);
