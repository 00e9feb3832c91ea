import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, sep } from 'node:path';
import { statIfExists } from '../targets/disk.js';

/** An absolute path with its links followed, even if its end does not exist yet. */
export function realPathOf(path: string): string {
  if (dirname(path) === path || statIfExists(path) !== undefined) return realpathSync.native(path);
  const folder = realPathOf(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  return isLink ? realPathOf(from(folder, readlinkSync(path))) : join(folder, basename(path));
}

/** Not `resolve`, which drops `link/..` without following the link. */
const from = (folder: string, path: string): string => (isAbsolute(path) ? path : folder + sep + path);

/** The real path, but a link to a file with another extension keeps its name, by which writers choose a format. */
export function targetOf(path: string): string {
  const absolute = from(process.cwd(), path);
  const real = realPathOf(absolute);
  const isAlias =
    extname(path) !== '' && extensionsOf(path) !== extensionsOf(real) && !statIfExists(real)?.isDirectory();
  return isAlias ? join(realPathOf(dirname(absolute)), basename(path)) : real;
}

const extensionsOf = (path: string): string => basename(path).split('.').slice(1).slice(-2).join('.');
