import { httpErrorOf } from '../../web/http-error.js';
import { ParquetFault } from '../error.js';
import type { RandomAccessFile } from './storage.js';

export const isRemote = (path: string): boolean => /^https?:\/\//i.test(path);

/** An address without its query, which may hold a key. */
export const withoutQuery = (url: string): string => url.replace(/[?#].*/s, '');

/** What tells one version of a file from another. */
interface Version {
  readonly size: number;
  readonly tag: string | null;
}

/** A file on a server, read by range requests. `signal` aborts those that are under way. */
export async function openRemote(
  name: string,
  url: string,
  given: HeadersInit | undefined,
  signal?: AbortSignal,
): Promise<RandomAccessFile & Version> {
  function unreachable(cause: Error): never {
    const reason = (cause.cause as Error | undefined)?.message || cause.message;
    throw new Error(`${name}: cannot read ${withoutQuery(url)}: ${reason}.`, { cause });
  }

  async function range(start: number, length: number): Promise<Version & { bytes: Buffer }> {
    const headers = new Headers(given);
    const wanted = `${start}-${start + length - 1}`;
    headers.set('Range', `bytes=${wanted}`);
    const response = await fetch(url, { headers, signal }).catch(unreachable);
    if (!response.ok && response.status !== 416) throw await httpErrorOf(name, response, signal);
    const [, sent, size] = /^bytes (\d+-\d+)\/(\d+)$/.exec(response.headers.get('Content-Range') ?? '') ?? [];
    const tag = response.headers.get('ETag') ?? response.headers.get('Last-Modified');
    if (response.status === 206 && sent === wanted) {
      const bytes = Buffer.from(await response.arrayBuffer().catch(unreachable));
      if (bytes.length !== length) unreachable(new Error(`the server has sent ${bytes.length} of ${length} bytes`));
      return { size: Number(size), tag, bytes };
    }
    await response.body?.cancel();
    // The range lies beyond the end of the file.
    if (response.status === 416 || Number(size) < start + length) return { size: 0, tag, bytes: Buffer.alloc(0) };
    throw new ParquetFault(
      'the server does not answer range requests. Download the file first: writeBytes(path, fetchBytes(url)).',
    );
  }

  const { size, tag } = await range(0, 1);
  return {
    size,
    tag,
    async read(start, length) {
      if (length === 0) return Buffer.alloc(0);
      const part = await range(start, length);
      if (part.size !== size || part.tag !== tag)
        throw new ParquetFault('the file has changed while it was being read.');
      return part.bytes;
    },
    async close() {},
  };
}
