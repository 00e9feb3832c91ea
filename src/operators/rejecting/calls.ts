import type { Awaitable } from '../../protocol/promises.js';
import { Rejected } from './rejection.js';

/** Makes a call that fails give a `Rejected`. */
export function rejectingFailures<T, R, C>(
  fn: (item: T, context: C) => Awaitable<R>,
): (item: T, context: C) => Promise<R | Rejected> {
  return async (item, context) => {
    try {
      return await fn(item, context);
    } catch (error) {
      return new Rejected(item, error);
    }
  };
}
