import { mkdir, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { unlessMissing } from '../../location.js';
import { copyContent, copyOwnerAndMode, syncFolder, withFile } from '../targets/disk.js';
import { replaceTarget } from '../targets/replacing.js';
import { checkReplaceable, type Drafts } from './drafts.js';
import { forEachFile } from './each.js';
import { realPathOf } from './real-path.js';

/** Checks all the synced drafts, calls `confirm`, which may throw, and then renames them to their final paths. */
export async function publish(name: string, files: Drafts['files'], confirm?: () => void): Promise<void> {
  const linked = new Map<string, string>();
  const folders = new Set<string>();
  await forEachFile(name, files.keys(), async (target) => {
    const { path, base, baseTime } = files.get(target)!;
    const old = await checkReplaceable(target);
    const real = realPathOf(target);
    if (real !== target) linked.set(target, real);
    folders.add(dirname(real));
    if (old === undefined) return;
    if (base !== undefined && (old.size !== base || old.mtimeMs !== (baseTime ?? old.mtimeMs))) {
      throw new Error('it has changed since it was copied to be added to. Move it away, and run again');
    }
    await withFile(path, 'r', (file) => copyOwnerAndMode(file, old));
  });
  confirm?.();

  await forEachFile(name, folders, async (folder) => {
    const first = await mkdir(folder, { recursive: true });
    // A new folder's name has to be synced in the one above it.
    for (let made = folder; first !== undefined && made.length >= first.length;) folders.add((made = dirname(made)));
  });
  await forEachFile(name, files.keys(), (target) => move(files.get(target)!.path, linked.get(target) ?? target));
  await forEachFile(name, folders, syncFolder);
}

async function move(from: string, to: string): Promise<void> {
  try {
    return await rename(from, to);
  } catch (error) {
    // A link or a mount below the output's folder may lead to another file system.
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
  }
  const copy = await replaceTarget(to, await stat(to).catch(unlessMissing));
  try {
    await withFile(from, 'r', (file) => copyContent(file, copy.write));
    await copy.commit!({ style: {}, confirm() {} });
  } finally {
    await copy.close();
  }
  await rm(from);
}
