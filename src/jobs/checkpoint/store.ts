import { rmSync } from 'node:fs';
import { readFile, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { explained, explainer, unlessMissing } from '../../files/location.js';
import { followLinks, syncFolder, withFile } from '../../files/writing/targets/disk.js';
import { ignore } from '../../protocol/promises.js';
import { parseCheckpoint, printCheckpoint, type Checkpoint } from './format.js';
import { Journal } from './journal.js';
import { CheckpointLock } from './lock.js';

/** A job's own files: the checkpoint, and beside it the lock and the journal. */
export class CheckpointStore {
  /** True if a checkpoint may be on disk. After a write that has failed, that is not known for sure. */
  used: boolean;

  private constructor(
    readonly path: string,
    readonly explain: (cause: unknown) => Error,
    private readonly lock: CheckpointLock,
    readonly journal: Journal,
    /** What an earlier run has committed. */
    readonly found: Checkpoint | undefined,
  ) {
    this.used = found !== undefined;
  }

  static open(given: string, signal: AbortSignal): Promise<CheckpointStore> {
    const explain = explainer('resumable', `use the checkpoint ${given}`);

    async function load(): Promise<CheckpointStore> {
      const path = await followLinks(given);
      const lock = await CheckpointLock.take(path, signal);
      try {
        const text = await readFile(path, 'utf8').catch(unlessMissing);
        const found = text === undefined ? undefined : parseCheckpoint(dirname(path), text);
        return new CheckpointStore(path, explain, lock, await Journal.read(`${path}.journal`, explain), found);
      } catch (error) {
        lock.release();
        throw error;
      }
    }

    return explained((error) => (error === signal.reason ? signal.reason : explain(error)), load());
  }

  /** The commit: until the rename the old checkpoint holds, and from then on the new one. */
  async write(checkpoint: Checkpoint): Promise<void> {
    const [next, folder] = [`${this.path}.next`, dirname(this.path)];
    try {
      await withFile(next, 'w', (file) => file.writeFile(printCheckpoint(folder, checkpoint)).then(() => file.sync()));
      await this.lock.confirm();
      this.used = true;
      await rename(next, this.path);
      await syncFolder(folder);
      await this.journal.clear();
    } catch (error) {
      await rm(next, { force: true }).catch(ignore);
      throw this.explain(error);
    }
  }

  /** The checkpoint goes last, since a job that is killed after that starts from the top. */
  async remove(): Promise<void> {
    try {
      await this.journal.remove();
      this.lock.release();
      rmSync(this.path, { force: true });
    } catch (error) {
      throw this.explain(error);
    }
  }

  close(): Promise<void> {
    const closed = this.journal.close().finally(() => this.lock.release());
    return explained(this.explain, closed);
  }
}
