import { codedError } from '../location.js';

// These messages are only the reason. The reader adds the operator and the file.

/** Gzip's faults keep zlib's codes, by which users tell them apart. */
export function truncated(format: string, cause?: unknown): Error {
  const code = format === 'gzip' ? 'Z_BUF_ERROR' : 'ERR_ARCHIVE_INCOMPLETE';
  return codedError(code, `the ${format} data stops short, so the file is incomplete`, { cause });
}

export function damaged(format: string, cause?: unknown): Error {
  const code = format === 'gzip' ? 'Z_DATA_ERROR' : 'ERR_ARCHIVE_DAMAGED';
  return codedError(code, `the ${format} data is damaged`, { cause });
}

export const unsupported = (reason: string): Error => codedError('ERR_UNSUPPORTED_FORMAT', reason);
