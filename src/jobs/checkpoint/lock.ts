import { appendFileSync, existsSync, rmSync } from 'node:fs';
import { access, readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codedError, unlessMissing } from '../../files/location.js';
import { isRunning, ownTag, pidOf } from '../../files/process-tag.js';
import { isTemporaryName, randomId, temporaryPathListeners } from '../../files/temporary.js';
import { untilAborted } from '../../files/writing/task.js';
import { ignore } from '../../protocol/promises.js';

/** A holder touches its lock file this often, in milliseconds, for jobs that cannot see its process. */
const HEARTBEAT = 1000;
/** A lock is stale once it has been watched for `STALE_AFTER` without a touch, or is older than `STALE_AGE`. */
const STALE_AFTER = 10_000;
const STALE_AGE = 300_000;
/** Two jobs that start together see each other's lock, so both try again after a random wait. */
const ATTEMPTS = 4;

const held = new Set<string>();
const touch = (path: string): unknown => utimes(path, new Date(), new Date()).catch(ignore);

/**
 * Keeps other jobs off a checkpoint. Each contender makes a file of its own and then looks for others, so no file that
 * is in use is ever taken over. The file lists the process's temporary files, for the next job to remove after a kill.
 */
export class CheckpointLock {
  private readonly heartbeat = setInterval(() => touch(this.path), HEARTBEAT).unref();

  private constructor(private readonly path: string) {
    held.add(path);
  }

  static async take(checkpoint: string, signal: AbortSignal): Promise<CheckpointLock> {
    for (let attempt = 1; ; attempt++) {
      const lock = new CheckpointLock(`${checkpoint}.lock-${ownTag()}-${randomId()}`);
      try {
        await writeFile(lock.path, '', { flag: 'wx' });
        const holder = await lock.findHolder(`${basename(checkpoint)}.lock-`, signal);
        if (holder === undefined) return (temporaryPathListeners.add(lock.recordTemporary), lock);
        const reason = `another job is using it, in process ${pidOf(holder)}. Wait for that one, or stop it`;
        if (attempt === ATTEMPTS) throw codedError('EBUSY', reason);
      } catch (error) {
        lock.release();
        throw error;
      }
      lock.release();
      await sleep(Math.random() * 30);
    }
  }

  /** Throws if the lock file is gone, as when a job on another machine has taken it for stale. */
  async confirm(): Promise<void> {
    await access(this.path).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ENOENT' ? new Error('its lock is gone, so another job may be using it. Run again') : error;
    });
  }

  release(): void {
    clearInterval(this.heartbeat);
    temporaryPathListeners.delete(this.recordTemporary);
    held.delete(this.path);
    rmSync(this.path, { force: true });
  }

  private readonly recordTemporary = (path: string): void => {
    try {
      if (existsSync(this.path)) appendFileSync(this.path, `${resolve(path)}\0`);
    } catch {
      // The temporary file may belong to an unrelated writer, which must not fail because of this lock.
    }
  };

  /** The process tag of another live holder, if there is one. Removes the locks and temporary files of dead ones. */
  private async findHolder(prefix: string, signal: AbortSignal): Promise<string | undefined> {
    const folder = dirname(this.path);
    for (const name of await readdir(folder)) {
      const [path, tag] = [join(folder, name), name.slice(prefix.length, name.lastIndexOf('-'))];
      if (path === this.path || !name.startsWith(prefix) || !/^[0-9a-f]{8}-\d+-\d+$/.test(tag)) continue;
      // A lock with this process's tag may belong to a worker thread, which may have been terminated.
      const running = tag === ownTag() ? held.has(path) || undefined : isRunning(tag);
      if (running ?? (await isTouched(path, signal))) return tag;
      const listed = (await readFile(path, 'utf8').catch(unlessMissing))?.split('\0') ?? [];
      if (tag !== ownTag())
        for (const file of listed.filter(isTemporaryName)) await rm(file, { force: true, recursive: true });
      await rm(path, { force: true });
    }
    return undefined;
  }
}

async function isTouched(path: string, signal: AbortSignal): Promise<boolean> {
  const touched = async (): Promise<number | undefined> => (await stat(path).catch(unlessMissing))?.mtimeMs;
  const first = await touched();
  if (first === undefined || Date.now() - first > STALE_AGE) return false;
  for (let waited = 0; waited < STALE_AFTER; waited += HEARTBEAT / 10) {
    await untilAborted(signal, sleep(HEARTBEAT / 10));
    const latest = await touched();
    if (latest !== first) return latest !== undefined;
  }
  return false;
}
