import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';

class QuotaError extends Error {
  name = 'QuotaError';
  code = 'E_QUOTA';
  retry = () => {};
}

export default (n) => n * 2;
export const same = (item) => item;
export const later = (n) => sleep(n % 3, n);
export const nothingAt3 = (n) => (n === 3 ? null : n);
export const functionAt40 = (n) => (n === 40 ? () => n : n);
export const exitAt3 = (n) => (n === 3 ? process.exit(7) : n);
export const log = (n) => console.log(`item ${n}`);
export const notAFunction = 1;

export function failAt40(n) {
  if (n === 40) throw new QuotaError('over the quota', { cause: new RangeError('too many') });
  return n;
}

export function raise(kind) {
  if (kind === 'range') throw new RangeError('out of range');
  if (kind === 'dom') throw new DOMException('too slow', 'TimeoutError');
  if (kind === 'nested') {
    const errors = [new QuotaError('first'), new DOMException('too slow', 'TimeoutError')];
    throw new Error('outer', { cause: new AggregateError(errors, 'all') });
  }
  if (kind === 'cyclic') {
    const error = new QuotaError('again');
    throw Object.assign(error, { cause: error });
  }
  throw kind;
}

export function crashLater(n) {
  setTimeout(() => raise('range'), 20);
  return n;
}

/** Counts itself in at cell 0, then waits until `quorum` have. */
export function meet({ cells, quorum }) {
  Atomics.add(cells, 0, 1);
  while (Atomics.load(cells, 0) < quorum) Atomics.wait(cells, 1, 0, 2);
  return threadId;
}

export function spin(cells) {
  for (;;) Atomics.add(cells, 0, 1);
}

let lastResult;

/** Also tells how long the bytes that it returned before are by now. */
export function invert({ bytes }) {
  const previousLength = lastResult?.length;
  lastResult = bytes.map((byte) => 255 - byte);
  return { bytes: lastResult, previousLength };
}
