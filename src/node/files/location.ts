import { fileURLToPath } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import * as check from '../../protocol/checks.js';

/** A path or a `file:` URL. `'-'` is standard input for a reader, and standard output for a writer. */
export type FilePath = string | URL;

export function toPath(name: string, path: FilePath): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path !== 'string' || path === '') check.refuse(name, 'the path', 'a string or a file: URL', path);
  if (/^https?:\/\//.test(path))
    throw new TypeError(`${name}: the path is a web address. To read one, give fetchBytes to a decoder.`);
  return path.startsWith('file://') ? fileURLToPath(path) : path;
}

export const hasGzipName = (path: string): boolean => /\.gz$/i.test(path);

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder, not a file',
  ENOSPC: 'the disk is full',
  Z_BUF_ERROR: 'the gzip data stops short, so the file is incomplete',
  Z_DATA_ERROR: 'the gzip data is damaged',
};

/** Returns a function that words a system error plainly, keeping its `code`. `action` is like "read data.csv". */
export function explainer(name: string, action: string): (cause: unknown) => Error {
  return (cause) => {
    const { code = '', errno = 0, message } = cause as NodeJS.ErrnoException;
    const reason = REASONS[code] ?? getSystemErrorMap().get(errno)?.[1] ?? message;
    return Object.assign(new Error(`${name}: cannot ${action}: ${reason}.`, { cause }), { code });
  };
}

/** Runs file work, and throws its failure in plain words. */
export async function explained<T>(explain: (cause: unknown) => Error, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw explain(error);
  }
}

/** For `catch`: a file that is not there gives `undefined`. */
export function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
  return undefined;
}
