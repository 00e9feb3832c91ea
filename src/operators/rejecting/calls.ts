import type { Awaitable, TaskContext } from '../../kit/promises.js';
import { Rejected } from './rejection.js';

/** Makes a call that fails give a `Rejected`. A call that has been aborted is no fault of its item. */
export function rejectingFailures<T, R, C extends TaskContext>(
  fn: (item: T, context: C) => Awaitable<R>,
): (item: T, context: C) => Promise<R | Rejected> {
  return async (item, context) => {
    try {
      return await fn(item, context);
    } catch (error) {
      if (context.signal.aborted) throw error;
      return new Rejected(item, error);
    }
  };
}
