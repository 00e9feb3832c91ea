import { rm, stat, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { explainer, toPath, unlessMissing, type FilePath } from '../files/location.js';
import { isTemporaryName } from '../files/temporary.js';
import { Drafts, INCOMING, type DraftFile } from '../files/writing/drafts/drafts.js';
import { forEachFile } from '../files/writing/drafts/each.js';
import { publish } from '../files/writing/drafts/publish.js';
import { sha256 } from './checkpoint/format.js';
import type { CheckpointStore } from './checkpoint/store.js';

const sizeOf = async (path: string): Promise<number | undefined> => (await stat(path).catch(unlessMissing))?.size;

/** The files that a job writes, as drafts that outlast its process. */
export class JobOutputs {
  readonly drafts: Drafts;
  /** The outputs that have grown since the last commit, and those that a killed run has published already. */
  private readonly grown: string[] = [];
  private readonly published = new Set<string>();

  constructor(private readonly store: CheckpointStore) {
    const id = sha256(store.path).slice(0, 16);
    this.drafts = new Drafts(id, (staging) => store.journal.addStagingFolder(staging));
    for (const end of ['', '.next', '.journal'])
      this.drafts.claims.reserve(store.path + end, `the job's own ${store.path + end}`);
    for (const [target, draft] of store.found?.outputs ?? []) this.drafts.files.set(target, draft);
    for (const staging of store.found?.homes ?? []) if (isTemporaryName(staging)) this.drafts.adopt(staging);
  }

  /** Whether a killed run has published some of the outputs. */
  get isPublishing(): boolean {
    return this.published.size > 0;
  }

  /** Throws unless all that has been committed is still there. Changes nothing. */
  check(): Promise<void> {
    const { files, claims } = this.drafts;
    return forEachFile('resumable', files.keys(), async (target) => {
      const { path, size } = files.get(target)!;
      claims.add(target);
      const found = await sizeOf(path);
      if (found === undefined && this.store.found!.finished && (await sizeOf(target)) === size)
        this.published.add(target);
      else if (found === undefined) throw lost(path, 'is missing');
      else if (found < size) throw lost(path, `has been shortened from ${size} bytes to ${found}`);
      else if (found > size) this.grown.push(target);
    });
  }

  /** Undoes all writes since the last commit. */
  async rollBack(): Promise<void> {
    const { files, stagingFolders, changed } = this.drafts;
    await forEachFile('resumable', this.grown, (target) => truncate(files.get(target)!.path, files.get(target)!.size));
    for (const target of this.grown) changed.add(target);
    const made = this.store.journal.stagingFolders;
    const uncommitted = made.filter((staging) => isTemporaryName(staging) && !stagingFolders.has(staging));
    const incoming = Array.from(stagingFolders, (staging) => join(staging, INCOMING));
    await forEachFile('resumable', [...uncommitted, ...incoming], (path) => rm(path, { recursive: true, force: true }));
  }

  /** Removes the replaced drafts, which only the previous commit needed. */
  removeSuperseded(): Promise<void> {
    return forEachFile('resumable', this.drafts.superseded.splice(0), (path) => rm(path, { force: true }));
  }

  /** The `output` function that the user's work is given. */
  pathFor(given: FilePath): string {
    const path = toPath('output', given);
    try {
      const draftPath = this.drafts.pathFor(path);
      if (draftPath !== undefined) return draftPath;
      throw new Error('only a file or a folder can be an output, since nothing else can be taken back');
    } catch (error) {
      throw explainer('output', `write ${path}`)(error);
    }
  }

  async publish(): Promise<void> {
    const unpublished = ([target]: [string, DraftFile]): boolean => !this.published.has(target);
    await publish('resumable', new Map([...this.drafts.files].filter(unpublished)));
    await this.drafts.remove().catch((error: unknown) => Promise.reject(this.store.explain(error)));
  }
}

function lost(path: string, how: string): Error {
  return new Error(
    `what has been written so far, in ${path}, ${how}. Bring it back, or delete the checkpoint to start over`,
  );
}
