import { readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { explained, explainer, unlessMissing } from '../../location.js';
import { randomId } from '../../temporary.js';
import { syncFolder, withFile } from '../targets/disk.js';
import { Drafts, INBOX } from './drafts.js';
import { forEachFile } from './each.js';
import { checkReplaceable, NOT_CONTINUED } from './replaceable.js';

/** Takes in what writers have left in the inboxes, where the next would overwrite it, and syncs all that has changed. */
export async function settle(name: string, drafts: Drafts): Promise<void> {
  const { files, changed, writers } = drafts;
  drafts.open = false;
  for (const { target } of writers) {
    throw new Error(`${name}: the work has ended while ${target} is being written. Await its writer, or return it.`);
  }
  for (const home of drafts.homes) await explained(explainer(name, `write in ${dirname(home)}`), emptyInbox(home));
  await forEachFile(name, changed, async (target) => {
    const { path } = files.get(target)!;
    // Only one that a user's function round the writer has renamed or removed still has its path in an inbox.
    if (Drafts.behind(path) !== undefined) files.delete(target);
    else await withFile(path, 'r+', (file) => file.sync());
  });
  changed.clear();

  async function emptyInbox(home: string): Promise<void> {
    const inbox = join(home, INBOX);
    const arrivals = (await filesIn(inbox, []).catch(unlessMissing)) ?? [];
    const targets = new Map(arrivals.map((path) => [Drafts.behind(path)!.target, path]));
    await forEachFile(name, targets.keys(), (target) => takeIn(home, targets.get(target)!, target));
    await rm(inbox, { recursive: true, force: true });
    if (arrivals.length > 0) await syncFolder(home).then(() => syncFolder(dirname(home)));
  }

  async function takeIn(home: string, arrived: string, target: string): Promise<void> {
    const known = files.get(target);
    if (known !== undefined && known.path !== arrived) throw new Error(NOT_CONTINUED);
    if (known === undefined) await checkReplaceable(target);
    const { size } = await stat(arrived);
    const path = join(home, `${randomId()}-${[...basename(target)].slice(-48).join('')}`);
    await rename(arrived, path);
    // What others have changed cannot be continued from what its writer knew.
    files.set(target, { path, size, base: known?.base, style: known?.size === size ? known.style : undefined });
    changed.add(target);
  }
}

async function filesIn(folder: string, found: string[]): Promise<string[]> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) await filesIn(join(folder, entry.name), found);
    else found.push(join(folder, entry.name));
  }
  return found;
}
