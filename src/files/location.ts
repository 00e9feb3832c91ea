import { fileURLToPath } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import * as check from '../protocol/checks.js';

/** A path or a `file:` URL. `'-'` is standard input for a reader, and standard output for a writer. */
export type FilePath = string | URL;

export function toPath(name: string, path: FilePath): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path !== 'string' || path === '') check.refuse(name, 'the path', 'a string or a file: URL', path);
  if (/^https?:\/\//.test(path))
    throw new TypeError(`${name}: the path is a web address. To read one, give fetchBytes to a decoder.`);
  return path.startsWith('file://') ? fileURLToPath(path) : path;
}

export function codedError(code: string, message: string, options?: ErrorOptions): Error {
  return Object.assign(new Error(message, options), { code });
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder, not a file',
  ENOSPC: 'the disk is full',
};

/** Turns a system error into one with a plain message and the same `code`. */
export type Explain = (cause: unknown, advice?: string) => Error;

/** The messages read "name: cannot action: reason", with an `action` such as "read data.csv". */
export function explainer(name: string, action: string): Explain {
  return (cause, advice) => {
    const { code = '', errno = 0, message } = cause as NodeJS.ErrnoException;
    const reason = REASONS[code] ?? getSystemErrorMap().get(errno)?.[1] ?? message;
    return codedError(code, `${name}: cannot ${action}: ${reason}.${advice ? ` ${advice}` : ''}`, { cause });
  };
}

/** Awaits `work`, and passes its failure through `explain`. */
export async function explained<T>(explain: Explain, work: Promise<T>): Promise<T> {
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
