import type { ConsumerInfo } from '@nats-io/jetstream';
import type { TaskContext } from '../kit/promises.js';
import { describe } from '../protocol/errors.js';
import { isTooLarge } from './faults.js';
import type { Delivery } from './message.js';
import { ID_HEADER, publish, type Header, type Outgoing } from './publication.js';
import type { Server } from './server.js';

/** Resolves once the dead letter is stored, or rejects with an error that also says how the message failed. */
export async function sendDeadLetter(
  server: Server,
  consumer: ConsumerInfo,
  subject: string | undefined,
  message: Delivery,
  cause: unknown,
  context: TaskContext,
): Promise<void> {
  const reason = typeof cause === 'string' ? cause : describe(cause);
  const which = `message ${message.sequence} of stream "${consumer.stream_name}"`;
  const what = `${which} failed on delivery ${message.deliveries} (${reason}). It stays in the stream.`;
  if (subject === undefined || subject === message.subject) {
    const advice = 'To go on past such messages, set `deadLetter` to a subject that this consumer does not read.';
    throw new Error(`${server.operator}: ${what} ${advice}`, { cause });
  }
  const forms = formsOf(consumer, message, reason);
  for (const form of forms) {
    try {
      return await publish(server, { subject, data: message.data, ...form }, context);
    } catch (error) {
      const refusal = error as Error;
      if (isTooLarge(refusal.cause) && form !== forms.at(-1)) continue;
      if (!context.signal.aborted) refusal.message += `\nThat was a dead letter: ${what}`;
      throw refusal;
    }
  }
}

/** The ids and headers to try, from the fullest down to no more than the message had: it may be at the size limit. */
function formsOf(consumer: ConsumerInfo, message: Delivery, reason: string): Pick<Outgoing, 'id' | 'headers'>[] {
  const { stream_name: Stream, name: Consumer } = consumer;
  const { subject: Subject, sequence: Sequence, deliveries: Deliveries } = message;
  const id = `${Stream}.${Consumer}.${Sequence}.${message.storedAt}`;
  const all = headersOf(message);
  // The server's own headers were orders to the first stream, such as the sequence to expect.
  const own = all.filter(([name]) => !/^nats-/i.test(name));
  const Id = all.find(([name]) => name === ID_HEADER)?.[1];
  const facts = { Stream, Consumer, Subject, Sequence, Deliveries, Id };
  const error = reason.replace(/\s+/g, ' ');
  return [
    { id, headers: noted(own, { ...facts, Error: error.slice(0, 1000) }) },
    { id, headers: noted(own, { ...facts, Error: error.slice(0, 100) }) },
    { id, headers: noted(own, { Stream, Sequence }) },
    { id: undefined, headers: own },
  ];
}

/** Adds `Millrace-` headers, in place of any that the message has from being a dead letter before. */
function noted(headers: Header[], notes: Record<string, string | number | undefined>): Header[] {
  const added = Object.entries(notes).flatMap(([name, value]): Header[] =>
    value === undefined ? [] : [[`Millrace-${name}`, String(value)]],
  );
  return [...headers.filter(([name]) => !added.some(([note]) => note === name)), ...added];
}

function headersOf(message: Delivery): Header[] {
  try {
    return [...(message.headers ?? [])].flatMap(([name, values]) => values.map((value): Header => [name, value]));
  } catch (error) {
    // The server takes names that this client can neither read nor send.
    return [['Millrace-Unreadable-Headers', describe(error).replace(/\s+/g, ' ')]];
  }
}
