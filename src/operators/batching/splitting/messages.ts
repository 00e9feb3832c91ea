import { MissingBackpressureError } from '../../../protocol/errors.js';

const takeAll = (open: number): string =>
  'Use flatMap with a higher concurrency, or without a limit. For a file for each key, use writePartitioned. ' +
  `Or give groupBy maxGroups: ${open}, but a key can then come again as a new group, ` +
  'whose result must be added to the earlier one (append: true for a file).';

const readAhead = (stage: string): string =>
  `Use flatMap, or give ${stage} a prefetch as large as one of them can get ahead of another.`;

export function saturatedDeadlock(name: string, flattener: string, taken: number, held: number): Error {
  const cause = `${flattener} takes no further window or group until one of the ${taken} it has taken ends`;
  const effect = `those cannot go on, since ${held} items are held for the others`;
  return new MissingBackpressureError(`${name}: deadlock: ${cause}, and ${effect}. ${takeAll(taken)}`);
}

export function blockedDeadlock(name: string, stage: string): Error {
  const cause = `${stage} reads no more of one window or group while it waits for another, and that one cannot go on`;
  return new MissingBackpressureError(`${name}: deadlock: ${cause}. ${readAhead(stage)}`);
}

/** `reader` is the stage that has stopped reading, if the items are not just held for want of a subscriber. */
export function possibleDeadlock(name: string, taken: number, held: number, reader: string | undefined): string {
  const fact = `${held} items are held for windows or groups that ${reader ? `${reader} does not read` : 'have no subscriber'}`;
  const doubt = 'If the consumer is only slow, all is well. If it waits for those others, it will wait for ever.';
  const cure = reader ? readAhead(reader) : `Subscribe to each without waiting for another to end. ${takeAll(taken)}`;
  return `${name}: possible deadlock: ${fact}, and so the others get none. ${doubt} ${cure}`;
}

export function subscribedTooLate(name: string): Error {
  const cure = 'Subscribe to each as it is emitted, as flatMap does, or raise prefetch.';
  return new MissingBackpressureError(
    `${name}: a window or group was subscribed too late to get all its items. ${cure}`,
  );
}
