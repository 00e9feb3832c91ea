import type { Stats } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { ignore } from '../../../protocol/promises.js';
import { codedError } from '../../location.js';
import { TemporaryFile } from '../../temporary.js';
import { copyOwnerAndMode, FlushingWriter, isPermissionError, syncFolder } from './disk.js';
import type { Target } from './target.js';

/** Writes a temporary file in the same folder, and renames it to `path` at the commit. */
export async function replaceTarget(path: string, old: Stats | undefined): Promise<Target> {
  const temporary = await TemporaryFile.create(dirname(path), old === undefined ? 0o666 : 0o600).catch((cause) => {
    if (old === undefined || !isPermissionError(cause)) throw cause;
    const reason = 'its folder is read-only, and a file is replaced by way of a new one. Make the folder writable';
    throw codedError(cause.code, reason, { cause });
  });
  const { handle } = temporary;
  const flusher = new FlushingWriter(handle);
  return {
    path,
    write: (bytes) => flusher.write(bytes),
    async commit({ confirm }) {
      if (old !== undefined) await copyOwnerAndMode(handle, old);
      await flusher.check();
      await handle.sync();
      await handle.close();
      confirm();
      await rename(temporary.path, path);
      // The file has been replaced, and an error would tell the user that it has not.
      await syncFolder(dirname(path)).catch(ignore);
    },
    close: () => temporary.discard(),
  };
}
