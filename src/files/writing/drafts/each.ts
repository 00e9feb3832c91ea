import { setImmediate } from 'node:timers/promises';
import { TIME_SLICE } from '../../../schedulers/turns.js';
import { explainer } from '../../location.js';

/** Enough files for the disk to merge their syncs, and far below any limit on open files. */
const AT_ONCE = 16;

/** Does file work for each path, several at once. After a failure it waits for the calls under way, and then throws. */
export async function forEachFile(
  name: string,
  paths: Iterable<string>,
  work: (path: string) => unknown,
): Promise<void> {
  const queue = [...paths];
  let next = 0;
  let pauseAt = performance.now() + TIME_SLICE;
  let failure: Error | undefined;
  async function serve(): Promise<void> {
    while (next < queue.length && failure === undefined) {
      const path = queue[next++];
      try {
        await work(path);
      } catch (error) {
        failure ??= explainer(name, `write ${path}`)(error);
      }
      // Synchronous work would otherwise block the event loop.
      if (performance.now() > pauseAt) pauseAt = await setImmediate().then(() => performance.now() + TIME_SLICE);
    }
  }
  await Promise.all(Array.from({ length: Math.min(AT_ONCE, queue.length) }, serve));
  if (failure !== undefined) throw failure;
}
