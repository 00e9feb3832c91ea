import { mkdir, opendir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import type { Outlet } from '../../../kit/outlet.js';
import { ignore } from '../../../protocol/promises.js';
import { codedError, explained, explainer } from '../../location.js';
import { isRunning, ownTag } from '../../process-tag.js';
import { cancelRemoveAtExit, isTemporaryName, randomId, removeAtExit } from '../../temporary.js';
import { noteWritten, redirected } from '../history.js';
import { Drafts } from './drafts.js';
import { forEachFile } from './each.js';
import { publish } from './publish.js';
import { realPathOf } from './real-path.js';
import { syncDrafts } from './sync.js';

/** The file in a staging folder that holds its process's tag. A resumable job's has none: it outlasts the process. */
const OWNER = 'owner';
const LEADS_OUT = 'a symbolic link leads out of the folder. Remove the link, or give another name';

/** A folder whose files are written as drafts, by any writer, and published together. */
interface StagedFolder {
  /** The path to write in place of `name`, which must lie inside the folder. */
  pathFor(name: string): Promise<string>;
  /** Syncs the files and renames them to their final paths, unless the signal is aborted first. */
  commit(signal: AbortSignal): Promise<void>;
  /** Removes what has not been committed. To be called always, once the writers have ended. */
  close(): Promise<void>;
}

export async function openFolder(name: string, path: string, out: Outlet<unknown>): Promise<StagedFolder> {
  const explain = explainer(name, `write in ${Drafts.lookUp(path)?.target ?? path}`);
  const drafts = new Drafts(randomId(), removeAtExit);
  const made = new Map<string, Promise<unknown>>();
  /** The topmost folder that had to be made. It is removed again unless there is a commit. */
  let firstMade: string | undefined;

  async function makeRoot(): Promise<string> {
    const root = redirected(out, path);
    if (Drafts.lookUp(root) !== undefined) return root;
    firstMade = await makeFolder(path);
    await removeAbandoned(path);
    const incoming = drafts.pathFor(path)!;
    await writeFile(join(dirname(incoming), OWNER), ownTag());
    return incoming;
  }

  async function makeParent(given: string, target: string): Promise<string> {
    if (!realPathOf(target).startsWith(join(real, sep))) throw new Error(LEADS_OUT);
    const folder = dirname(given);
    if (!made.has(folder)) made.set(folder, makeFolder(folder));
    await made.get(folder);
    return given;
  }

  async function close(): Promise<void> {
    await explained(explain, drafts.remove());
    drafts.stagingFolders.forEach(cancelRemoveAtExit);
    if (firstMade !== undefined) await removeEmpty(resolve(path), resolve(firstMade)).catch(ignore);
  }

  const root = await explained(explain, makeRoot()).catch((error: unknown) =>
    close().then(() => Promise.reject(error)),
  );
  const real = Drafts.lookUp(root)!.target;
  return {
    pathFor(file) {
      const target = join(real, file);
      return explained(explainer(name, `write ${target}`), makeParent(join(root, file), target));
    },
    // Inside another set of drafts, such as a job's outputs, `drafts` stays empty and that set publishes the files.
    async commit(signal) {
      await syncDrafts(name, drafts);
      await publish(name, drafts.files, () => signal.throwIfAborted());
      firstMade = undefined;
      const isAddedTo = (target: string): boolean => drafts.files.get(target)!.base !== undefined;
      await forEachFile(name, drafts.files.keys(), (target) => noteWritten(name, out, target, isAddedTo(target)));
    },
    close,
  };
}

/** Gives the topmost folder that it had to make. */
function makeFolder(path: string): Promise<string | undefined> {
  return mkdir(path, { recursive: true }).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'EEXIST' && cause.code !== 'ENOTDIR') throw cause;
    const reason = 'a file has the name of the folder, or of one above it. Give another name';
    throw codedError(cause.code, reason, { cause });
  });
}

/** Removes a folder and those above it, up to `top`. Throws at one that is not empty. */
async function removeEmpty(folder: string, top: string): Promise<void> {
  for (; folder === top || folder.startsWith(top + sep); folder = dirname(folder)) await rmdir(folder);
}

/** Removes the drafts that killed processes have left in a folder, as far as this one is allowed to. */
async function removeAbandoned(folder: string): Promise<void> {
  for await (const { name } of await opendir(folder, { bufferSize: 512 }).catch(() => [])) {
    if (!isTemporaryName(name)) continue;
    const tag = await readFile(join(folder, name, OWNER), 'utf8').catch(() => '');
    if (isRunning(tag) === false) await rm(join(folder, name), { recursive: true, force: true }).catch(ignore);
  }
}
