import { JetStreamApiError, type ApiError } from '@nats-io/jetstream';
import { headers as newHeaders, type Msg } from '@nats-io/nats-core';
import type { TaskContext } from '../kit/promises.js';
import { TimeoutError } from '../protocol/errors.js';
import { CODES, hasCode, hasNoResponders, isNotFound } from './faults.js';
import { REQUEST_LIMIT, type Server } from './server.js';
import type { Watchdog } from './watchdog.js';

export type Header = readonly [name: string, value: string];

export interface Outgoing {
  readonly subject: string;
  readonly data: Uint8Array | string;
  /** What keeps a second attempt from storing it twice. */
  readonly id: string | undefined;
  readonly headers: readonly Header[];
}

export const ID_HEADER = 'Nats-Msg-Id';

/** A condition that no stream meets, and that a cluster checks only after all earlier messages. */
const IMPOSSIBLE: Header = ['Nats-Expected-Last-Sequence', String(Number.MAX_SAFE_INTEGER)];

/** How often to wait and send again while an id is reserved. Usually the earlier copy is stored meanwhile. */
const RESERVED_ID_RETRIES = 4;

/** Resolves once a stream has stored the message. */
export function publish(server: Server, message: Outgoing, context: TaskContext): Promise<void> {
  const publication = new Publication(server, message, context);
  return server.withRetries(`publish to "${message.subject}"`, (watchdog) => publication.attempt(watchdog), context);
}

/**
 * One message on its way into a stream. A cluster reserves an id before it stores the message, and from server 2.10
 * keeps it reserved if it then refuses or loses the message. Such an id is dead for the whole duplicate window, so the
 * message goes on under `id~1`, `id~2` and so on. Every sender takes the same path, and so meets any stored copy.
 */
class Publication {
  private blockedIds = 0;
  private pauses = 0;
  /** Whether the stream is known to have finished with every copy sent so far. */
  private settled = false;

  constructor(
    private readonly server: Server,
    private readonly message: Outgoing,
    private readonly context: TaskContext,
  ) {}

  async attempt(watchdog: Watchdog): Promise<void> {
    const { id } = this.message;
    for (;;) {
      const { settled, blockedIds } = this;
      if (await this.send(watchdog, id === undefined ? id : [ID_HEADER, blockedIds ? `${id}~${blockedIds}` : id]))
        return;
      if (settled && id !== undefined) this.blockedIds++;
      else if (this.pauses++ < RESERVED_ID_RETRIES || id === undefined) throw stillReserved();
      else if (await this.waitForEarlierCopies(watchdog)) return;
    }
  }

  /** Sends a copy that must be refused, which happens only after all earlier copies. True if one of them was stored. */
  private async waitForEarlierCopies(watchdog: Watchdog): Promise<boolean> {
    try {
      if (await this.send(watchdog, IMPOSSIBLE)) return true;
      throw stillReserved();
    } catch (error) {
      this.settled = hasCode(error, CODES.wrongLastSequence);
      if (!this.settled) throw error;
      return false;
    }
  }

  /** True if the message is stored, and false if its id is only reserved. */
  private async send(watchdog: Watchdog, firstHeader: Header | undefined): Promise<boolean> {
    const { server, message, context } = this;
    context.signal.throwIfAborted();
    const headers = newHeaders();
    // First, since the server looks no further than the first place where a header's name occurs.
    if (firstHeader !== undefined) headers.append(...firstHeader);
    for (const header of message.headers) headers.append(...header);
    this.settled = false;
    try {
      const answer = server.connection.request(message.subject, message.data, { headers, timeout: REQUEST_LIMIT });
      return isStored(await watchdog.watch(answer, context));
    } catch (error) {
      this.settled = hasCode(error, CODES.storeFailed);
      if (hasNoResponders(error)) await watchdog.watch(this.findStream(), context);
      throw error;
    }
  }

  /** Throws "no stream matches subject", if that is so. A user who may publish need not be allowed to ask. */
  private async findStream(): Promise<void> {
    const manager = await this.server.client.jetstreamManager(false);
    await manager.streams.find(this.message.subject).catch((error: unknown) => {
      if (isNotFound(error)) throw error;
    });
  }
}

const stillReserved = (): Error => new TimeoutError('the stream has reserved the id, but not stored the message');

/** The client's own `publish` takes any JSON for a confirmation. */
function isStored(answer: Msg): boolean {
  const { seq, error } = parse(answer);
  if (error?.err_code === CODES.idInProcess) return false;
  if (error?.code !== undefined) throw new JetStreamApiError(error);
  if (typeof seq === 'number') return seq > 0;
  throw new Error('something other than a stream answered. Use a subject on which no service replies.');
}

function parse({ data, headers }: Msg): { seq?: unknown; error?: ApiError } {
  try {
    const body = JSON.parse(new TextDecoder().decode(data)) as { stream?: string; seq?: unknown; error?: ApiError };
    return body.stream === undefined && body.error?.description === undefined ? {} : body;
  } catch {
    return headers?.hasError ? { error: { code: headers.code, description: headers.description, err_code: 0 } } : {};
  }
}
