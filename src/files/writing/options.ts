import * as check from '../../protocol/checks.js';
import { compressionByName, type Compression } from '../compression/signatures.js';

export interface WriteOptions {
  /** Whether to add to the file, in place of replacing it. Default: false. */
  append?: boolean;
  /** How to compress. Default: gzip if the name ends in `.gz`, zstd if in `.zst` or `.zstd`, and otherwise not. */
  compression?: 'gzip' | 'zstd' | 'none';
  /** `true` is short for `compression: 'gzip'`, and `false` for `'none'`. */
  gzip?: boolean;
  /** Says that one run replaces this file more than once on purpose, which otherwise draws a warning. Default: false. */
  rewrite?: boolean;
}

export type RewriteOptions = Pick<WriteOptions, 'rewrite'>;

export const REWRITE_OPTIONS = { rewrite: check.flag };

export const WRITE_OPTIONS = {
  append: check.flag,
  compression: check.oneOf('gzip', 'zstd', 'none'),
  gzip: check.flag,
  ...REWRITE_OPTIONS,
};

export function compressionOf(name: string, path: string, options: WriteOptions): Compression | undefined {
  const { gzip, compression } = options;
  if (gzip !== undefined && compression !== undefined && gzip !== (compression === 'gzip')) {
    throw new TypeError(`${name}: gzip: ${gzip} and compression: '${compression}' disagree. Give only one of them.`);
  }
  if (compression !== undefined) return compression === 'none' ? undefined : compression;
  return gzip === undefined ? compressionByName(path) : gzip ? 'gzip' : undefined;
}
