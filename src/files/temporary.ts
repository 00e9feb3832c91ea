import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { basename, join } from 'node:path';

const pathsToRemove = new Set<string>();

/** Called before a temporary file or folder is made. A job records the path, to remove it after a kill. */
export const temporaryPathListeners = new Set<(path: string) => void>();

export const randomId = (): string => randomBytes(8).toString('hex');

/** Whether this library gave the path its name. A path that was read from a file is removed only if so. */
export const isTemporaryName = (path: string): boolean => /^\.millrace-[0-9a-f]{16}(\.tmp)?$/.test(basename(path));

function removeAll(): void {
  for (const path of pathsToRemove) rmSync(path, { force: true, recursive: true });
}

export function removeAtExit(path: string): void {
  for (const watcher of temporaryPathListeners) watcher(path);
  if (pathsToRemove.size === 0) process.on('exit', removeAll);
  pathsToRemove.add(path);
}

export function cancelRemoveAtExit(path: string): void {
  pathsToRemove.delete(path);
  if (pathsToRemove.size === 0) process.off('exit', removeAll);
}

/** A new file, which is removed if the process exits before `discard`. */
export class TemporaryFile {
  private constructor(
    readonly path: string,
    readonly handle: FileHandle,
  ) {}

  static async create(folder: string, mode: number): Promise<TemporaryFile> {
    const path = join(folder, `.millrace-${randomId()}.tmp`);
    removeAtExit(path);
    try {
      return new TemporaryFile(path, await open(path, 'wx+', mode));
    } catch (error) {
      cancelRemoveAtExit(path);
      throw error;
    }
  }

  /** A file that is unlinked at once, so the system frees it when it is closed, even if the process is killed. */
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
    cancelRemoveAtExit(this.path);
  }
}
