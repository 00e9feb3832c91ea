import { rm, stat, truncate, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { ignore } from '../../../protocol/promises.js';
import { unlessMissing } from '../../location.js';
import { TemporaryFile } from '../../temporary.js';
import { copyContent, isPermissionError, syncFolder, withFile } from './disk.js';
import type { Target } from './target.js';

/** Appends a temporary file at the commit, so a failed stream adds nothing, and one that reads the same file ends. */
export async function appendTarget(path: string): Promise<Target> {
  const old = await stat(path).catch(unlessMissing);
  const pending = await TemporaryFile.nameless(dirname(path)).catch((error: unknown) => {
    if (old === undefined || !isPermissionError(error)) throw error;
    return TemporaryFile.nameless(tmpdir());
  });
  let padding = 0;

  async function addTo(file: FileHandle, confirm: () => void): Promise<void> {
    const { size } = await file.stat();
    // If another process has added to the file, its end is not the padding that was seen.
    const end = size === old?.size ? size - padding : size;
    try {
      // By path, since Windows does not shorten a file through a handle that appends.
      if (end < size) await truncate(path, end);
      await copyContent(pending, (bytes) => file.writeFile(bytes));
      await file.sync();
      confirm();
    } catch (error) {
      await (old === undefined && size === 0 ? rm(path) : truncate(path, end));
      // Lengthening a file fills it with zeros.
      if (end < size) await truncate(path, size);
      throw error;
    }
  }

  return {
    path,
    continues: old?.size ? path : undefined,
    dropPadding: async (zeros) => void (padding = zeros),
    write: (bytes) => pending.writeFile(bytes),
    async commit({ confirm }) {
      confirm();
      await withFile(path, 'a', (file) => addTo(file, confirm));
      if (old === undefined) await syncFolder(dirname(path)).catch(ignore);
    },
    close: () => pending.close(),
  };
}
