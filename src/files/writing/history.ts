import type { Outlet } from '../../kit/outlet.js';
import { warn } from '../../protocol/warnings.js';
import type { Drafts } from './drafts/drafts.js';

/** What the writers of one run have done. The runs inside a resumable job count as one. */
export interface WriteHistory {
  /** Real paths, or `undefined` once the run has been warned. */
  written: Set<string> | undefined;
  readonly advice: string;
  /** If given, every file that the run writes is redirected to these drafts. */
  readonly drafts?: Drafts;
}

/** A run may write new files for ever, so the paths that are remembered have a limit. */
const REMEMBERED = 2 ** 17;
const ADVICE = 'To add to it, give append: true; for a file for each key, use writePartitioned.';

const histories = new WeakMap<object, WriteHistory>();

export function setHistory(out: Outlet<unknown>, history: WriteHistory): void {
  histories.set(out.run, history);
}

/** The path that a writer of this run is to write in place of `path`. */
export function redirected(out: Outlet<unknown>, path: string): string {
  return histories.get(out.run)?.drafts?.pathFor(path) ?? path;
}

/** True inside a reader's `rejects` in a resumable job. That is called for each part, and must add to its files. */
export const isRedirecting = (out: Outlet<unknown>): boolean => histories.get(out.run)?.drafts !== undefined;

/** Remembers that the run has written a file, and warns if that has lost what it wrote there before. */
export function noteWritten(name: string, out: Outlet<unknown>, path: string, harmless: boolean): void {
  if (!histories.has(out.run)) setHistory(out, { written: new Set(), advice: ADVICE });
  const history = histories.get(out.run)!;
  const { written, advice } = history;
  if (written?.has(path) && !harmless) {
    history.written = undefined;
    const loss = `${name}: this run has replaced ${path}, which it had written itself, so the earlier content is lost.`;
    warn('FILE_REWRITTEN', `${loss} ${advice} If that is meant, give rewrite: true.`);
  } else if (written !== undefined && written.size < REMEMBERED) written.add(path);
}
