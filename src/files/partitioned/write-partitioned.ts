import { immediate } from '../../kit/callbacks.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import { Abortable, proceed } from '../../kit/promises.js';
import { ownSource, SOURCE, type Source } from '../../kit/source.js';
import { listen } from '../../kit/trigger.js';
import { takeUntil } from '../../operators/filtering/take.js';
import { flatMap } from '../../operators/flattening/flat-map.js';
import * as check from '../../protocol/checks.js';
import { AbortError, describe } from '../../protocol/errors.js';
import { ignore, isPromiseLike } from '../../protocol/promises.js';
import { defer } from '../../sources/defer.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { groupsOf } from '../../spill/operators/group-by.js';
import { planFor, SPILL_OPTIONS, type SpillOptions } from '../../spill/storage/plan.js';
import { Completable, CompletableSubject, Flowable, type GroupedFlowable } from '../../streams/index.js';
import { toPath, type FilePath } from '../location.js';
import { openFolder } from '../writing/drafts/folder.js';
import { checkedName, NameCollisions } from './name.js';

/** Writes a stream to the file at `path`, as `writeCsv` does. It returns a stream or a promise that ends when it has. */
export type PartitionWriter<T> = (path: string, items: Flowable<T>) => FlowableInput<unknown>;

export interface WritePartitionedOptions extends SpillOptions {
  /** How many files are written at a time. Default: 4. */
  maxOpen?: number;
}

const NAME = 'writePartitioned';
const OPTIONS = { ...SPILL_OPTIONS, maxOpen: check.size };

/**
 * Writes each item to the file in `folder` that `nameOf` names, in order, with one call of `writer` for each file. No
 * file changes until all have been written. A name may have subfolders, and one that would leave the folder is refused.
 * @example writePartitioned('by-city', [{ city: 'Oslo' }], (row) => `${safeFileName(row.city)}.csv`, writeCsv).toPromise();
 * @remarks Reads all of its source first, and copies the items, which must be plain data. Holds about `memory` bytes of
 * them, and the rest in a temporary file.
 */
export function writePartitioned<T>(
  folder: FilePath,
  source: FlowableInput<T>,
  nameOf: (item: T) => string,
  writer: PartitionWriter<NoInfer<T>>,
  options?: WritePartitionedOptions,
): Completable {
  const path = toPath(NAME, folder);
  if (path === '-') check.refuse(NAME, 'the folder', 'a path other than that of standard output', path);
  const items = toSource(NAME, source);
  check.callback(NAME, nameOf, 'nameOf');
  check.callback(NAME, writer, 'the writer');
  const { maxOpen = 4, ...spillOptions } = check.options(NAME, options, OPTIONS);
  const plan = planFor(NAME, spillOptions);
  return new Completable(
    producer<never>(NAME, (out) => {
      let index = 0;
      const keyOf = (item: T): string => checkedName(immediate(NAME, 'key function', nameOf(item)), index++);
      writeGroups(out, path, groupsOf(plan, items, keyOf), writer, maxOpen);
    }),
  );
}

function writeGroups<T>(
  out: Outlet<never>,
  path: string,
  groups: Flowable<GroupedFlowable<string, T>>,
  writer: PartitionWriter<T>,
  concurrency: number,
): void {
  const opening = openFolder(NAME, path, out);
  const collisions = new NameCollisions();
  const abortable = new Abortable();
  // A writer that returns a promise cannot be cancelled. It is stopped through its items, and waited for.
  const stop = new CompletableSubject();
  const pending = new Set<PromiseLike<unknown>>();

  function track<R>(promise: PromiseLike<R>): PromiseLike<R> {
    const forget = (): boolean => pending.delete(promise);
    pending.add(promise);
    promise.then(forget, forget);
    return promise;
  }

  /** Gives `undefined` if the folder cannot be opened. That fails the stream once, and not once for each file. */
  async function pathFor(name: string): Promise<string | undefined> {
    const file = await (await opening.catch(ignore))?.pathFor(name);
    if (file !== undefined) await collisions.check(name, file);
    return file;
  }

  function write(group: GroupedFlowable<string, T>): Source<unknown> {
    return after(track(pathFor(group.key)), (file) => {
      if (file === undefined) return [];
      let read = false;
      const items = defer(NAME, () => ((read = true), takeUntil(NAME, group[SOURCE], stop[SOURCE])));
      const writing = writer(file, new Flowable(items));
      if (typeof writing !== 'object') check.refuse(NAME, 'what the writer returns', 'a stream or a promise', writing);
      const written = isPromiseLike(writing)
        ? after(track(Promise.resolve(writing)), streamIn)
        : toSource(NAME, writing);
      return producer(NAME, (own) =>
        listen(own, written, { next: ignore, complete: () => (read ? own.complete() : own.error(unread(group.key))) }),
      );
    });
  }

  async function commit(): Promise<void> {
    const folder = await opening;
    await folder.commit(abortable.signal);
    await folder.close();
  }

  const fail = (error: unknown): void => out.error(error);
  opening.catch(fail);
  out.onClose(() => {
    abortable.abort();
    stop.onError(new AbortError(`${NAME}: the stream no longer needs this file.`));
  });
  out.onRelease(async () => {
    await Promise.allSettled(pending);
    await opening.then((folder) => folder.close(), ignore);
  });
  out.connect(flatMap(NAME, groups[SOURCE], write, { concurrency }), Infinity, {
    next: ignore,
    complete: () => track(commit()).then(() => out.complete(), fail),
  });
}

/** Waits for a promise, then runs the stream that `next` makes of its result, and drops that stream's items. */
function after<R>(promise: PromiseLike<R>, next: (result: R) => FlowableInput<unknown>): Source<never> {
  return producer<never>(NAME, (out) => {
    proceed(out, promise, (result) => {
      if (!out.closed) listen(out, toSource(NAME, next(result)), { next: ignore });
    });
  });
}

/** An async writer may return its stream, which nobody has started yet. */
const streamIn = (result: unknown): Source<unknown> | never[] => ownSource(Object(result)) ?? [];

function unread(name: string): Error {
  const advice = 'Return or await the stream that writes them. To leave a file out, filter the source.';
  return new Error(`${NAME}: the writer of ${describe(name)} has ended without reading its items. ${advice}`);
}
