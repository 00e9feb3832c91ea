import { untilAborted } from '../task.js';
import { openWithRelease, type Target } from './target.js';

const turns = new Map<string, Promise<unknown>>();

/** Writers that add to one file take turns, so that their records do not mix and only the first writes a header. */
export function openExclusively(path: string, signal: AbortSignal, open: () => Promise<Target>): Promise<Target> {
  const before = turns.get(path);
  let release!: () => void;
  // A turn also waits for the one before it, in case its own writer is cancelled while waiting.
  const turn = Promise.all([before, new Promise<void>((done) => (release = done))]).then(() => {
    if (turns.get(path) === turn) turns.delete(path);
  });
  turns.set(path, turn);
  return openWithRelease(before === undefined ? open : () => untilAborted(signal, before).then(open), release);
}
