import { constants } from 'node:fs';
import { copyFile, open, rm, stat, truncate } from 'node:fs/promises';
import { statNow } from '../targets/disk.js';
import { Filling } from '../targets/filling.js';
import { leaving, type Target } from '../targets/target.js';
import { inTurn } from '../targets/turns.js';
import type { Task } from '../task.js';
import { TOO_LATE, type Drafts } from './drafts.js';
import { checkReplaceable, NOT_CONTINUED } from './replaceable.js';

export interface DraftRequest {
  /** The path that the writer was given. */
  readonly given: string;
  /** The path that the file will have. */
  readonly target: string;
  readonly append: boolean;
  /** Whether the format is one that cannot be continued. */
  readonly whole: boolean;
}

/** Begins a draft, or continues it if it has been written before. */
export async function openDraft(drafts: Drafts, request: DraftRequest, { out, signal }: Task): Promise<Target> {
  if (!drafts.open) throw new Error(TOO_LATE);
  let leave!: () => void;
  const left = new Promise<void>((done) => (leave = () => (drafts.writers.delete(writer), done())));
  const stop = (reason: unknown): Promise<void> => (out.error(reason), left);
  const writer = { target: request.target, stop };
  drafts.writers.add(writer);
  return leaving(() => inTurn(request.given, signal, () => extending(drafts, request)), leave);
}

async function extending(drafts: Drafts, request: DraftRequest): Promise<Target> {
  const { target, whole } = request;
  const before = drafts.files.get(target);
  if (before !== undefined && (whole || before.style === undefined)) throw new Error(NOT_CONTINUED);
  const { path, base, size } = before ?? (await begin(request));
  // A draft that has gone missing must not be made anew.
  const file = await open(path, before === undefined ? 'a' : constants.O_WRONLY | constants.O_APPEND);
  // Now, so that its size is checked even if taking this writer's bytes back should fail.
  if (before !== undefined) drafts.changed.add(target);
  const filling = new Filling(file);
  let [written, committed] = [size, false];
  return {
    continues: before === undefined && size > 0 ? path : undefined,
    style: before?.style,
    dropPadding: (zeros) => truncate(path, (written -= zeros)),
    write: (bytes) => ((written += bytes.byteLength), filling.write(bytes)),
    async commit({ style, confirm }) {
      await filling.check();
      confirm();
      drafts.files.set(target, { path, base, size: written, style: whole ? undefined : style });
      drafts.changed.add(target);
      committed = true;
    },
    close: () => file.close().finally(() => committed || (before === undefined ? rm(path) : truncate(path, size))),
  };
}

/** A draft begins where the writer was told to write, so that a user's function round the writer finds it there. */
async function begin({ given, target, append }: DraftRequest): Promise<{ path: string; size: number; base?: number }> {
  const [begun, old] = [statNow(given), await checkReplaceable(target)];
  if (begun !== undefined) {
    if (append) return { path: given, size: begun.size };
    throw new Error('it has been written already, by other means or under a name that differs only in case');
  }
  if (!append || old === undefined) return { path: given, size: 0 };
  await copyFile(target, given, constants.COPYFILE_FICLONE);
  const { size } = await stat(given);
  return { path: given, size, base: size };
}
