import { constants, mkdirSync } from 'node:fs';
import { copyFile, open, rename, rm, stat, truncate } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { randomId } from '../../temporary.js';
import { FlushingWriter, statIfExists } from '../targets/disk.js';
import { openExclusively } from '../targets/exclusive.js';
import { openWithRelease, type Target } from '../targets/target.js';
import type { Task } from '../task.js';
import { checkReplaceable, NOT_CONTINUED, TOO_LATE, type DraftFile, type Drafts } from './drafts.js';

interface DraftRequest {
  /** The path that the writer was given. */
  readonly given: string;
  /** The path that the file will have. */
  readonly target: string;
  readonly append: boolean;
  /** True to replace an earlier draft of the file, and false to add to it. */
  readonly restart: boolean;
  /** True for a format that cannot be appended to, such as Parquet. */
  readonly whole: boolean;
}

/** Begins a draft, or continues it if it has been written before. */
export async function openDraft(drafts: Drafts, request: DraftRequest, { out, signal }: Task): Promise<Target> {
  if (!drafts.open) throw new Error(TOO_LATE);
  let release!: () => void;
  const released = new Promise<void>((done) => (release = () => (drafts.writers.delete(writer), done())));
  const stop = (reason: unknown): Promise<void> => (out.error(reason), released);
  const writer = { target: request.target, stop };
  drafts.writers.add(writer);
  return openWithRelease(() => openExclusively(request.given, signal, () => draftTarget(drafts, request)), release);
}

async function draftTarget(drafts: Drafts, request: DraftRequest): Promise<Target> {
  const { given, target, restart, whole } = request;
  const earlier = drafts.files.get(target);
  const [before, replaced] = restart ? [undefined, earlier] : [earlier, undefined];
  if (before !== undefined && (whole || before.style === undefined)) throw new Error(NOT_CONTINUED);
  // The draft that is replaced must outlast a failure, and may still be at the given path.
  const start = replaced === undefined ? given : join(dirname(given), randomId());
  const { path, base, baseTime, size } = before ?? (await begin(start, request));
  // A draft that has gone missing must not be made anew.
  const file = await open(path, before === undefined ? 'a' : constants.O_WRONLY | constants.O_APPEND);
  // Marked before any write, so that the next sync checks its size even if a rollback has failed.
  if (before !== undefined) drafts.changed.add(target);
  const flusher = new FlushingWriter(file);
  let [written, committed] = [size, false];
  return {
    continues: before === undefined && size > 0 ? path : undefined,
    style: before?.style,
    dropPadding: (zeros) => truncate(path, (written -= zeros)),
    write: (bytes) => ((written += bytes.byteLength), flusher.write(bytes)),
    async commit({ style, confirm }) {
      await flusher.check();
      confirm();
      if (replaced !== undefined) await rename(path, given);
      if (replaced !== undefined && replaced.path !== given) drafts.superseded.push(replaced.path);
      const kept = whole ? undefined : drafts.shared(style);
      drafts.files.set(target, { path: before?.path ?? given, size: written, base, baseTime, style: kept });
      drafts.changed.add(target);
      committed = true;
    },
    close: () => file.close().finally(() => committed || (before === undefined ? rm(path) : truncate(path, size))),
  };
}

/** A draft starts at the path that its writer was given, where a user's wrapper of the writer expects it. */
async function begin(path: string, { target, append }: DraftRequest): Promise<DraftFile> {
  const [begun, old] = [statIfExists(path), await checkReplaceable(target)];
  if (begun?.isDirectory()) throw new Error('it is the folder of another file. Give it another name');
  if (begun !== undefined) {
    if (append) return { path, size: begun.size };
    throw new Error('it has been written already, by other means or under a name that differs only in case');
  }
  // The path may have been given out before the last commit, which has removed its folder.
  mkdirSync(dirname(path), { recursive: true });
  if (!append) return { path, size: 0 };
  if (old === undefined) return { path, size: 0, base: 0 };
  await copyFile(target, path, constants.COPYFILE_FICLONE);
  const { size } = await stat(path);
  return { path, size, base: size, baseTime: old.mtimeMs };
}
