import type { JetStreamApiError } from '@nats-io/jetstream';

// Errors are told apart by name and number, since the connection may come from another copy of the client.

/** The server's numbers for its refusals. */
export const CODES = {
  accountFull: 10002,
  consumerNotFound: 10014,
  messageTooLarge: 10054,
  streamNotFound: 10059,
  wrongLastSequence: 10071,
  storeFailed: 10077,
  headersTooLarge: 10097,
  streamOffline: 10118,
  consumerOffline: 10119,
  idInProcess: 10158,
};

const TOO_MANY_REQUESTS = 429;
const UNAVAILABLE = 503;
const TRANSIENT_CODES = [CODES.accountFull, CODES.streamOffline, CODES.consumerOffline];

const fieldsOf = (error: unknown): Partial<JetStreamApiError> => error ?? {};

export const hasCode = (error: unknown, ...codes: number[]): boolean => codes.includes(fieldsOf(error).code!);

export const isNotFound = (error: unknown): boolean => hasCode(error, CODES.streamNotFound, CODES.consumerNotFound);

/** Whether nobody listens to the subject, as during an election or with no such stream. */
export const hasNoResponders = (error: unknown): boolean => fieldsOf(fieldsOf(error).cause).name === 'NoResponders';

export function isTooLarge(error: unknown): boolean {
  const { name, message } = fieldsOf(error);
  if (name === 'InvalidArgumentError') return message!.includes('max_payload');
  return hasCode(error, CODES.messageTooLarge, CODES.headersTooLarge);
}

/** Whether the same request may succeed later. */
export function isRetryable(error: unknown): boolean {
  const { name, status, cause } = fieldsOf(error);
  if (name === 'RequestError') return fieldsOf(cause).name !== 'PermissionViolationError';
  if (name === 'TimeoutError' || name === 'JetStreamNotEnabled') return true;
  return status === UNAVAILABLE || status === TOO_MANY_REQUESTS || hasCode(error, ...TRANSIENT_CODES);
}
