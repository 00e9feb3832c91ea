import { lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

const OR_UNDEFINED = { throwIfNoEntry: false };

/** An absolute path with its links followed, even if its end does not exist yet. */
export function realPathOf(path: string): string {
  if (dirname(path) === path || statSync(path, OR_UNDEFINED) !== undefined) return realpathSync.native(path);
  const folder = realPathOf(dirname(path));
  const isLink = lstatSync(path, OR_UNDEFINED) !== undefined;
  return isLink ? realPathOf(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
}
