import { shownAs } from '../../files/reading/bytes.js';
import { stampOf } from '../../files/reading/files.js';
import { locate, type Locate } from '../../files/reading/input.js';
import { ParquetFault } from '../error.js';
import type { ReadParquetOptions } from './options.js';
import { isRemote, openRemote, withoutQuery } from './remote.js';
import { openLocal } from './storage.js';
import type { ParquetTable } from './table.js';

export const locateAnywhere: Locate = (name, input) => {
  const text = input instanceof URL ? input.href : input;
  if (typeof text !== 'string' || !isRemote(text)) return locate(name, input);
  if (!URL.canParse(text)) throw new TypeError(`${name}: ${withoutQuery(text)} is not a valid URL.`);
  const { username, password } = new URL(text);
  if (username || password) throw new TypeError(`${name}: the URL holds a login. Give an Authorization in headers.`);
  return text;
};

export const nameOf = (path: string): string => (isRemote(path) ? withoutQuery(path) : shownAs(path));

/** Adds the file and the row to a `ParquetFault`. Other errors already name theirs. */
export const withLocation = (error: unknown, name: string, path: string, row?: number): unknown =>
  error instanceof ParquetFault ? error.toError(name, nameOf(path), row) : error;

/** Opens a file and reads its footer. The library is loaded only now. */
export async function openTable(
  name: string,
  path: string,
  options: ReadParquetOptions,
  signal: AbortSignal,
): Promise<ParquetTable> {
  const { ParquetTable } = await import('./table.js');
  const file = await (isRemote(path) ? openRemote(name, path, options.headers, signal) : openLocal(name, path));
  try {
    return await ParquetTable.open(file, options);
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Something that differs when the file has changed. */
export async function stampAnywhere(name: string, path: string, { headers }: ReadParquetOptions): Promise<unknown> {
  if (!isRemote(path)) return stampOf(name, path);
  const { size, tag } = await openRemote(name, path, headers).catch((error) =>
    Promise.reject(withLocation(error, name, path)),
  );
  return { size, tag };
}
