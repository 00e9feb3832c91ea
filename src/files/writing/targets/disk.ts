import { constants, statSync, type Stats } from 'node:fs';
import { access, open, readlink, realpath, type FileHandle } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { ignore } from '../../../protocol/promises.js';

/** The file that a path leads to, even if it does not exist yet. */
export async function followLinks(path: string): Promise<string> {
  const folder = await realpath(dirname(path));
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? join(folder, basename(path)) : followLinks(isAbsolute(link) ? link : folder + sep + link);
}

/** Renaming asks only for the folder's permission, and would replace a file that is marked read-only. */
export const checkWritable = (path: string): Promise<void> => access(path, constants.W_OK);

export const isPermissionError = (error: unknown): boolean =>
  ['EACCES', 'EPERM', 'EROFS'].includes((error as NodeJS.ErrnoException).code ?? '');

export async function withFile<T>(path: string, flags: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await open(path, flags);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** Gives a new file the owner and mode of the one that it will replace. */
export async function copyOwnerAndMode(file: FileHandle, old: Stats): Promise<void> {
  // Only root may give a file away, and some file systems have no owners or modes.
  await file.chown(old.uid, old.gid).catch(() => file.chown(-1, old.gid).catch(ignore));
  await file.chmod(old.mode).catch(ignore);
}

export async function copyContent(from: FileHandle, write: (bytes: Uint8Array) => Promise<void>): Promise<void> {
  const buffer = Buffer.allocUnsafe(1024 * 1024);
  for (let at = 0, read; (read = (await from.read(buffer, 0, buffer.length, at)).bytesRead) > 0; at += read) {
    await write(buffer.subarray(0, read));
  }
}

/** Makes a new name last through a power cut, on systems that let a folder be synced. */
export async function syncFolder(path: string): Promise<void> {
  await withFile(path, 'r', (folder) => folder.sync()).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'EIO' || error.code === 'ENOSPC') throw error;
  });
}

/** Synchronous: for thousands of mostly missing paths, the thread pool and an error each would cost far more. */
export const statIfExists = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

const FLUSH_BYTES = 16 * 2 ** 20;

/** Writes to a file and flushes it in the background, so that the final sync has little left to do. */
export class FlushingWriter {
  private unflushed = 0;
  private flushing: Promise<void> | undefined = undefined;

  constructor(private readonly file: FileHandle) {}

  async write(bytes: Uint8Array): Promise<void> {
    await this.file.writeFile(bytes);
    if ((this.unflushed += bytes.byteLength) < FLUSH_BYTES || this.flushing !== undefined) return;
    this.unflushed = 0;
    this.flushing = this.file.datasync().then(() => (this.flushing = undefined));
    this.flushing.catch(ignore);
  }

  /** Throws if a flush has failed, which the system tells only once. */
  async check(): Promise<void> {
    await this.flushing;
  }
}
