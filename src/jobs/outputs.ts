import { rm, stat, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { explainer, toPath, unlessMissing, type FilePath } from '../files/location.js';
import { isScratch } from '../files/temporary.js';
import { Drafts, INBOX, type Draft } from '../files/writing/drafts/drafts.js';
import { forEachFile } from '../files/writing/drafts/each.js';
import { publish } from '../files/writing/drafts/publish.js';
import { sha256 } from './checkpoint/format.js';
import type { Store } from './checkpoint/store.js';

const sizeOf = async (path: string): Promise<number | undefined> => (await stat(path).catch(unlessMissing))?.size;

/** The files that a job writes, as drafts that outlast its process. */
export class Outputs {
  readonly drafts: Drafts;
  /** Those that have grown since the last commit, and those that a killed run has given their names already. */
  private readonly grown: string[] = [];
  private readonly named = new Set<string>();

  constructor(private readonly store: Store) {
    const id = sha256(store.path).slice(0, 16);
    this.drafts = new Drafts(id, (home) => store.journal.addHome(home));
    for (const end of ['', '.next', '.journal'])
      this.drafts.claims.reserve(store.path + end, `the job's own ${store.path + end}`);
    for (const [target, draft] of store.found?.outputs ?? []) this.drafts.files.set(target, draft);
    for (const home of store.found?.homes ?? []) if (isScratch(home)) this.drafts.adopt(home);
  }

  /** Whether a killed run has begun to give the files their names. */
  get beingNamed(): boolean {
    return this.named.size > 0;
  }

  /** Throws unless all that has been committed is still there. Changes nothing. */
  check(): Promise<void> {
    const { files, claims } = this.drafts;
    return forEachFile('resumable', files.keys(), async (target) => {
      const { path, size } = files.get(target)!;
      claims.add(target);
      const found = await sizeOf(path);
      if (found === undefined && this.store.found!.finished && (await sizeOf(target)) === size) this.named.add(target);
      else if (found === undefined) throw lost(path, 'is missing');
      else if (found < size) throw lost(path, `has been shortened from ${size} bytes to ${found}`);
      else if (found > size) this.grown.push(target);
    });
  }

  /** Takes back all that has been written since the last commit. */
  async rewind(): Promise<void> {
    const { files, homes, changed } = this.drafts;
    await forEachFile('resumable', this.grown, (target) => truncate(files.get(target)!.path, files.get(target)!.size));
    for (const target of this.grown) changed.add(target);
    const strays = this.store.journal.homes.filter((home) => isScratch(home) && !homes.has(home));
    const inboxes = Array.from(homes, (home) => join(home, INBOX));
    await forEachFile('resumable', [...strays, ...inboxes], (path) => rm(path, { recursive: true, force: true }));
  }

  /** For after a commit. */
  removeSuperseded(): Promise<void> {
    return forEachFile('resumable', this.drafts.superseded.splice(0), (path) => rm(path, { force: true }));
  }

  /** The work's `output`. */
  pathFor(given: FilePath): string {
    const path = toPath('output', given);
    try {
      const inStead = this.drafts.pathFor(path);
      if (inStead !== undefined) return inStead;
      throw new Error('only a file or a folder can be an output, since nothing else can be taken back');
    } catch (error) {
      throw explainer('output', `write ${path}`)(error);
    }
  }

  async publish(): Promise<void> {
    const unnamed = ([target]: [string, Draft]): boolean => !this.named.has(target);
    await publish('resumable', new Map([...this.drafts.files].filter(unnamed)));
    await this.drafts.remove().catch((error: unknown) => Promise.reject(this.store.explain(error)));
  }
}

function lost(path: string, how: string): Error {
  return new Error(
    `what has been written so far, in ${path}, ${how}. Bring it back, or delete the checkpoint to start over`,
  );
}
