/** An error whose message is only the reason. The reader adds the operator and the file. */
export function fault(code: string, reason: string, cause?: unknown): Error {
  return Object.assign(new Error(reason, { cause }), { code });
}

/** Gzip's faults keep zlib's codes, by which users tell them apart. */
export function truncated(format: string, cause?: unknown): Error {
  const code = format === 'gzip' ? 'Z_BUF_ERROR' : 'ERR_ARCHIVE_INCOMPLETE';
  return fault(code, `the ${format} data stops short, so the file is incomplete`, cause);
}

export function damaged(format: string, cause?: unknown): Error {
  return fault(format === 'gzip' ? 'Z_DATA_ERROR' : 'ERR_ARCHIVE_DAMAGED', `the ${format} data is damaged`, cause);
}

export const unsupported = (reason: string): Error => fault('ERR_UNSUPPORTED_FORMAT', reason);
