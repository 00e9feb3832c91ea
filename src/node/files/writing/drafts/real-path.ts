import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { statNow } from '../targets/disk.js';

/** An absolute path with its links followed, even if its end does not exist yet. */
export function realPathOf(path: string): string {
  if (dirname(path) === path || statNow(path) !== undefined) return realpathSync.native(path);
  const folder = realPathOf(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  return isLink ? realPathOf(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
}
