import { constants, type Stats } from 'node:fs';
import { access, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { ignore } from '../../../kit/promises.js';
import { unlessMissing } from '../location.js';
import { TemporaryFile } from '../temporary.js';

/** Where a writer's bytes go. Its methods are called one at a time, and `close` always, last. */
export interface Target {
  /** The file that is being added to, if it has something in it. */
  readonly continues?: string | undefined;
  write(bytes: Uint8Array): Promise<void>;
  /** Makes what was written count. It calls `checkpoint`, which may throw, at the last moment for turning back. */
  commit?(checkpoint: () => void): Promise<void>;
  close(): Promise<void> | void;
}

export async function openTarget(path: string, append: boolean): Promise<Target> {
  if (/^(-|\/dev\/stdout|\/dev\/fd\/1)$/.test(path)) return standardStream(process.stdout);
  if (/^(\/dev\/stderr|\/dev\/fd\/2)$/.test(path)) return standardStream(process.stderr);
  const old = await stat(path).catch(unlessMissing);
  // Opening a folder gives the error that says so.
  const isSpecial = old?.isFile() === false || path.endsWith(sep) || /^\/(dev|proc\/\w+)\/fd\//.test(path);
  if (isSpecial) return direct(path);
  // Renaming asks only for the folder's permission, and would replace a file that is marked read-only.
  if (old !== undefined) await access(path, constants.W_OK);
  const real = await followLinks(path);
  return append ? inTurn(real, () => appending(real)) : replacing(real, old);
}

/** The file that a path leads to, even if it does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const folder = await realpath(dirname(path));
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? join(folder, basename(path)) : followLinks(isAbsolute(link) ? link : folder + sep + link);
}

function standardStream(stream: NodeJS.WriteStream): Target {
  // A failed write is reported to its callback, and then as an event that would end the process.
  stream.on('error', ignore);
  return {
    write: (bytes) => new Promise((done, fail) => stream.write(bytes, (error) => (error ? fail(error) : done()))),
    close: () => void setImmediate(() => stream.off('error', ignore)),
  };
}

/** A pipe or a device, which cannot be replaced. */
async function direct(path: string): Promise<Target> {
  const file = await open(path, 'a');
  return { write: (bytes) => file.writeFile(bytes), close: () => file.close() };
}

async function replacing(path: string, old: Stats | undefined): Promise<Target> {
  const temporary = await TemporaryFile.create(dirname(path), old === undefined ? 0o666 : 0o600);
  const { handle } = temporary;
  return {
    write: (bytes) => handle.writeFile(bytes),
    async commit(checkpoint) {
      if (old !== undefined) {
        // Only root may give a file away, and some file systems have no owners or modes.
        await handle.chown(old.uid, old.gid).catch(() => handle.chown(-1, old.gid).catch(() => {}));
        await handle.chmod(old.mode).catch(() => {});
      }
      await handle.sync();
      await handle.close();
      checkpoint();
      await rename(temporary.path, path);
      await syncFolder(dirname(path));
    },
    close: () => temporary.discard(),
  };
}

/** Gathers the new bytes aside, so that a stream that fails adds nothing, and one that reads the file comes to an end. */
async function appending(path: string): Promise<Target> {
  const old = await stat(path).catch(unlessMissing);
  const aside = await TemporaryFile.nameless(dirname(path));
  return {
    continues: old?.size ? path : undefined,
    write: (bytes) => aside.writeFile(bytes),
    async commit(checkpoint) {
      checkpoint();
      const file = await open(path, 'a');
      try {
        const { size } = await file.stat();
        try {
          const buffer = Buffer.allocUnsafe(1024 * 1024);
          for (let at = 0, read; (read = (await aside.read(buffer, 0, buffer.length, at)).bytesRead) > 0; at += read) {
            await file.writeFile(buffer.subarray(0, read));
          }
          await file.sync();
          checkpoint();
        } catch (error) {
          await (old === undefined && size === 0 ? rm(path) : file.truncate(size));
          throw error;
        }
      } finally {
        await file.close();
      }
      if (old === undefined) await syncFolder(dirname(path));
    },
    close: () => aside.close(),
  };
}

const turns = new Map<string, Promise<void>>();

/** Appenders of one file take turns, so that their records do not mix and only the first writes a header. */
async function inTurn(path: string, openInTurn: () => Promise<Target>): Promise<Target> {
  const before = turns.get(path);
  let pass!: () => void;
  const turn = new Promise<void>((done) => (pass = done));
  turns.set(path, turn);
  const leave = (): void => {
    if (turns.get(path) === turn) turns.delete(path);
    pass();
  };
  try {
    await before;
    const target = await openInTurn();
    return { ...target, close: () => Promise.resolve(target.close()).finally(leave) };
  } catch (error) {
    leave();
    throw error;
  }
}

/** Makes a new name last through a power cut, on systems that let a folder be synced. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}
