import type { Stats } from 'node:fs';
import { checkWritable, statIfExists } from '../targets/disk.js';

export const NOT_CONTINUED =
  'it has been written before, and only writeCsv, writeJsonLines, writeLines and writeBytes can go on with a file. ' +
  "Give each part a file of its own, with the part's number in its name: output(`name-${number}`)";

/** Throws unless a draft may take this path. Gives what is there now. */
export async function checkReplaceable(path: string): Promise<Stats | undefined> {
  const old = statIfExists(path);
  if (old === undefined) return undefined;
  if (old.isDirectory()) throw Object.assign(new Error('it is a folder'), { code: 'EISDIR' });
  if (!old.isFile()) throw new Error('it is a pipe or a device, which cannot be replaced');
  await checkWritable(path);
  return old;
}
