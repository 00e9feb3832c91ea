import { stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { unlessMissing } from '../../location.js';
import { appendTarget } from './appending.js';
import { device, namedPipe, standardStream } from './direct.js';
import { checkWritable, followLinks } from './disk.js';
import { openExclusively } from './exclusive.js';
import { replaceTarget } from './replacing.js';
import type { Target } from './target.js';

/** Whether a path stands for something that the process has open, even if that is a file. */
export const isDescriptor = (path: string): boolean => /^(-$|\/dev\/std(out|err)$|\/(dev|proc\/\w+)\/fd\/)/.test(path);

export async function openTarget(path: string, append: boolean, signal: AbortSignal): Promise<Target> {
  if (/^(-|\/dev\/stdout|\/dev\/fd\/1)$/.test(path)) return standardStream(process.stdout, signal);
  if (/^(\/dev\/stderr|\/dev\/fd\/2)$/.test(path)) return standardStream(process.stderr, signal);
  const old = await stat(path).catch(unlessMissing);
  if (old?.isFIFO()) return namedPipe(path, signal);
  // Opening a folder gives the error that says so.
  if (old?.isFile() === false || path.endsWith(sep) || isDescriptor(path)) return device(path);
  if (old !== undefined) await checkWritable(path);
  const real = await followLinks(path);
  return append ? openExclusively(real, signal, () => appendTarget(real)) : replaceTarget(real, old);
}
