import { MissingBackpressureError } from '../../../protocol/errors.js';

const TAKE_ALL =
  'Use flatMap with a higher concurrency, or with none. For a file for each key, use writePartitioned. ' +
  'Or keep fewer open with the maxGroups of groupBy; a key can then come again as a new group, ' +
  'so add to its earlier result (append: true for a file).';

export function saturated(name: string, flattener: string, taken: number, held: number): Error {
  const cause = `${flattener} takes no further window or group until one of the ${taken} it has taken ends`;
  const effect = `those cannot go on, since ${held} items are held for the others`;
  return new MissingBackpressureError(`${name}: deadlock: ${cause}, and ${effect}. ${TAKE_ALL}`);
}

const readAhead = (stage: string): string =>
  `Use flatMap, or give ${stage} a prefetch as large as one of them can get ahead of another.`;

export function jammed(name: string, stage: string): Error {
  const cause = `${stage} reads no more of one window or group while it waits for another, and that one cannot go on`;
  return new MissingBackpressureError(`${name}: deadlock: ${cause}. ${readAhead(stage)}`);
}

/** `jam` is the stage that has stopped reading, if the items are not just held for want of a subscriber. */
export function suspicion(name: string, held: number, jam: string | undefined): string {
  const fact = `${held} items are held for windows or groups that ${jam ? `${jam} does not read` : 'have no subscriber'}`;
  const doubt = 'If the consumer is only slow, all is well. If it waits for those others, it will wait for ever.';
  const cure = jam ? readAhead(jam) : `Subscribe to each without waiting for another to end. ${TAKE_ALL}`;
  return `${name}: possible deadlock: ${fact}, and so the others get none. ${doubt} ${cure}`;
}

export function subscribedTooLate(name: string): Error {
  const cure = 'Subscribe to each as it is emitted, as flatMap does, or raise prefetch.';
  return new MissingBackpressureError(
    `${name}: a window or group was subscribed too late to get all its items. ${cure}`,
  );
}
