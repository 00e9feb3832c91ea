import { fstatSync, statSync } from 'node:fs';
import { opendir, rename, rm, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { explained, explainer } from '../../location.js';
import { randomId } from '../../temporary.js';
import { statIfExists, syncFolder, withFile } from '../targets/disk.js';
import { checkReplaceable, Drafts, INCOMING, NOT_CONTINUED } from './drafts.js';
import { forEachFile } from './each.js';

/** Moves new files out of the incoming folders, where the next writer would overwrite them, and syncs all changes. */
export async function syncDrafts(name: string, drafts: Drafts): Promise<void> {
  const { files, changed, writers } = drafts;
  drafts.open = false;
  for (const { target } of writers) {
    throw new Error(`${name}: the work has ended while ${target} is being written. Await its writer, or return it.`);
  }
  for (const staging of drafts.stagingFolders) await collectIncoming(staging);
  await forEachFile(name, changed, async (target) => {
    const { path, size } = files.get(target)!;
    // A path that is still in an incoming folder is that of a draft that the user has renamed or removed.
    if (Drafts.lookUp(path) !== undefined) files.delete(target);
    else await withFile(path, 'r+', (file) => syncWhole(file, size));
  });
  changed.clear();

  async function collectIncoming(staging: string): Promise<void> {
    const incoming = join(staging, INCOMING);
    const explain = explainer(name, `write in ${dirname(staging)}`);
    const list = async (): Promise<Map<string, string>> =>
      statIfExists(incoming) ? filesIn(incoming, new Map()) : new Map();
    const arrivals = await explained(explain, list());
    await forEachFile(name, arrivals.keys(), (target) => collect(staging, arrivals.get(target)!, target));
    await explained(explain, rm(incoming, { recursive: true, force: true }));
    if (arrivals.size > 0)
      for (const folder of [staging, dirname(staging)]) await explained(explain, syncFolder(folder));
  }

  async function collect(staging: string, arrived: string, target: string): Promise<void> {
    const known = files.get(target);
    if (known !== undefined && known.path !== arrived) throw new Error(NOT_CONTINUED);
    if (known === undefined) await checkReplaceable(target);
    drafts.claims.add(target);
    const { size } = statSync(arrived);
    const path = join(staging, `${randomId()}-${[...basename(target)].slice(-48).join('')}`);
    await rename(arrived, path);
    // The style that its writer recorded does not hold for a file that something else has changed.
    const style = known?.size === size ? known.style : undefined;
    files.set(target, { path, size, base: known?.base, baseTime: known?.baseTime, style });
    changed.add(target);
  }
}

function syncWhole(file: FileHandle, size: number): Promise<void> {
  if (fstatSync(file.fd).size !== size)
    throw new Error('something else has changed its draft while it was being written');
  return file.sync();
}

/** The files below `folder`, which is inside an incoming folder, by their final paths. */
async function filesIn(folder: string, found: Map<string, string>): Promise<Map<string, string>> {
  for await (const entry of await opendir(folder, { bufferSize: 512 })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) await filesIn(path, found);
    else found.set(Drafts.lookUp(path)!.target, path);
  }
  return found;
}
