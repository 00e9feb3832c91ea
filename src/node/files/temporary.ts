import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';

const leftovers = new Set<string>();

function removeLeftovers(): void {
  for (const path of leftovers) rmSync(path, { force: true });
}

/** A new file, which is removed if the process exits before `discard`. */
export class TemporaryFile {
  private constructor(
    readonly path: string,
    readonly handle: FileHandle,
  ) {}

  static async create(folder: string, mode: number): Promise<TemporaryFile> {
    const path = join(folder, `.millrace-${randomBytes(8).toString('hex')}.tmp`);
    const handle = await open(path, 'wx+', mode);
    if (leftovers.size === 0) process.on('exit', removeLeftovers);
    leftovers.add(path);
    return new TemporaryFile(path, handle);
  }

  /** A file that has lost its name at once: the system frees it when it is closed, even if the process is killed. */
  static async nameless(folder: string): Promise<FileHandle> {
    const file = await TemporaryFile.create(folder, 0o600);
    try {
      await file.unlink();
      return file.handle;
    } catch (error) {
      await file.handle.close();
      throw error;
    }
  }

  /** Closes the file, and removes it unless it has been renamed. */
  discard(): Promise<void> {
    return this.handle.close().finally(() => this.unlink());
  }

  private async unlink(): Promise<void> {
    await rm(this.path, { force: true });
    leftovers.delete(this.path);
    if (leftovers.size === 0) process.off('exit', removeLeftovers);
  }
}
