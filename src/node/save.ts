import { createGzip } from 'node:zlib';
import type { Source } from '../kit/source.js';
import { fromCallable } from '../sources/callable.js';
import { Completable, Flowable } from '../streams/index.js';
import * as check from '../protocol/checks.js';
import { explained, explainer, hasGzipName } from './location.js';
import { openTarget } from './targets.js';

export interface WriteOptions {
  /** Whether to add to the file, in place of replacing it. Default: false. */
  append?: boolean;
  /** Whether to compress. Default: if the name ends in `.gz`. */
  gzip?: boolean;
}

export const WRITE_OPTIONS = { append: check.flag, gzip: check.flag };

/** Makes the bytes to write. `continued` is the file that they will be added to, if it has something in it. */
export type Content = (continued: string | undefined, gzip: boolean) => Promise<Source<Uint8Array>>;

/** Writes all of the content or none of it. The terminal signal comes when the file is closed and tidied. */
export function save(name: string, path: string, options: WriteOptions, content: Content): Completable {
  const { append = false, gzip = hasGzipName(path) } = options;
  const explain = explainer(name, `write ${path === '-' ? 'standard output' : path}`);

  async function run(signal: AbortSignal): Promise<void> {
    const target = await explained(explain, openTarget(path, append));
    let writing: Promise<void> | undefined;
    try {
      const bytes = new Flowable(await content(target.continues, gzip));
      const write = (chunk: Uint8Array): Promise<void> => (writing = explained(explain, target.write(chunk)));
      await (gzip ? compress(bytes, write, signal) : bytes.forEach(write, { signal }));
      await target
        .commit?.(() => signal.throwIfAborted())
        .catch((error: unknown) => {
          throw error === signal.reason ? error : explain(error);
        });
    } finally {
      await Promise.allSettled([writing]);
      await target.close();
    }
  }

  return new Completable(
    fromCallable(
      name,
      ({ signal }) => run(signal),
      () => false,
    ),
  );
}

async function compress(
  bytes: Flowable<Uint8Array>,
  write: (chunk: Uint8Array) => Promise<void>,
  signal: AbortSignal,
): Promise<void> {
  const zlib = createGzip({ chunkSize: 64 * 1024 });
  const packed = Flowable.from<Uint8Array>(zlib).mapAsync(write).ignoreElements();
  const feed = (chunk: Uint8Array): Promise<void> => new Promise((done) => zlib.write(chunk, () => done()));
  const fed = bytes
    .mapAsync(feed)
    .ignoreElements()
    .doOnComplete(() => zlib.end());
  await Completable.merge([packed, fed]).toPromise({ signal });
}
