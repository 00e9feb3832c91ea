import { createGzip } from 'node:zlib';
import type { Outlet } from '../../../kit/outlet.js';
import { producer } from '../../../kit/producer.js';
import type { Source } from '../../../kit/source.js';
import { fromCallable } from '../../../sources/callable.js';
import { Completable, Flowable } from '../../../streams/index.js';
import * as check from '../../../protocol/checks.js';
import { explained, explainer, hasGzipName } from '../location.js';
import { openTarget } from './targets.js';

export interface WriteOptions {
  /** Whether to add to the file, in place of replacing it. Default: false. */
  append?: boolean;
  /** Whether to compress. Default: if the name ends in `.gz`. */
  gzip?: boolean;
}

export const WRITE_OPTIONS = { append: check.flag, gzip: check.flag };

/** Makes the bytes to write. `continued` is the file that they will be added to, if it has something in it. */
export type Content<T> = (
  items: Source<T>,
  continued: string | undefined,
  gzip: boolean,
) => Promise<Source<Uint8Array>>;

/** Writes all of the content or none of it. The terminal signal comes when the file is closed and tidied. */
export function save<T>(
  name: string,
  path: string,
  source: Source<T>,
  options: WriteOptions,
  content: Content<T>,
): Completable {
  const { append = false, gzip = hasGzipName(path) } = options;
  const explain = explainer(name, `write ${path === '-' ? 'standard output' : path}`);

  async function run(items: Source<T>, signal: AbortSignal): Promise<void> {
    const target = await explained(explain, openTarget(path, append));
    let writing: Promise<void> | undefined;
    try {
      const bytes = new Flowable(await content(items, target.continues, gzip));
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
    producer<never>(name, (out) => {
      const items = subscribeEarly(out, source);
      out.connect(
        fromCallable(name, ({ signal }) => run(items, signal)),
        1,
        { next() {} },
      );
    }),
  );
}

/**
 * Subscribes now, for one reader that comes when the file is open. Otherwise a hot source's first items would be
 * missed, and a stream would stay open if the file cannot be.
 */
function subscribeEarly<T>(owner: Outlet<never>, source: Source<T>): Source<T> {
  let reader: Outlet<T> | undefined;
  const link = owner.link<T>();
  const endReader = (): void => reader?.end(link.takeEnding());
  owner.attach(source, link, { next: (item) => reader!.push(item), ended: endReader });
  return producer<T>(owner.name, (out) => {
    reader = out;
    out.onRelease(() => link.cancel());
    if (link.ending !== undefined && !owner.closed) endReader();
    return { request: (n) => link.request(n) };
  });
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
