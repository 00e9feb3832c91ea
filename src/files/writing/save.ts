import { resolve } from 'node:path';
import { forEach } from '../../consumers/for-each.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Completable } from '../../streams/index.js';
import { explained, explainer } from '../location.js';
import { Drafts } from './drafts/drafts.js';
import { openDraft } from './drafts/target.js';
import { isRedirecting, noteWritten, redirected } from './history.js';
import { compressionOf, type WriteOptions } from './options.js';
import { initialState, type WriteState } from './state.js';
import { openTarget } from './targets/open.js';
import type { Target } from './targets/target.js';
import { closeAfter, Task } from './task.js';

interface SaveOptions extends WriteOptions {
  /** True for a format that cannot be appended to, such as Parquet. */
  whole?: boolean;
}

/** Writes all of the content or none of it. The terminal signal comes when the file is closed and tidied. */
export function save<T>(
  name: string,
  path: string,
  source: Source<T>,
  options: SaveOptions,
  makeBytes: (items: Source<T>, state: WriteState) => Promise<Source<Uint8Array>>,
): Completable {
  const { append = false, rewrite = false, whole = false } = options;
  const compression = compressionOf(name, path, options);
  const shown = path === '-' ? 'standard output' : (Drafts.lookUp(path)?.target ?? path);

  async function open(task: Task): Promise<Target> {
    const given = redirected(task.out, path);
    const draft = Drafts.lookUp(given);
    if (draft === undefined) return openTarget(path, append, task.signal);
    const restart = rewrite && !append && !isRedirecting(task.out);
    return openDraft(draft.drafts, { given: resolve(given), target: draft.target, append, restart, whole }, task);
  }

  async function run(items: Source<T>, task: Task): Promise<void> {
    const { signal } = task;
    const inWords = explainer(name, `write ${shown}`);
    const explain = (error: unknown): Error => (error === signal.reason ? signal.reason : inWords(error));
    const target = await explained(explain, open(task));
    let writing: Promise<void> | undefined;

    async function fill(): Promise<void> {
      const state = await initialState(task, target, shown, compression);
      const bytes = await makeBytes(items, state);
      await task.read(forEach(bytes, (chunk) => (writing = explained(explain, target.write(chunk)))));
      const outcome = { style: state.style, confirm: () => signal.throwIfAborted() };
      if (target.commit !== undefined) await explained(explain, target.commit(outcome));
      if (target.path !== undefined) noteWritten(name, task.out, target.path, append || rewrite);
    }

    const close = (): Promise<void> => Promise.allSettled([writing]).then(() => target.close());
    await closeAfter(fill(), () => explained(explain, close()));
  }

  return new Completable(
    producer<never>(name, (out) => {
      out.traits = { endsWithInput: true };
      const items = subscribeEarly(out, source);
      Task.start(out, (task) => run(items, task));
    }),
  );
}

/**
 * Subscribes now, and gives a source to read once the file is open. Subscribing only then would miss a hot source's
 * first items, and would leave a stream open if the file cannot be opened.
 */
function subscribeEarly<T>(owner: Outlet<never>, source: Source<T>): Source<T> {
  let reader: Outlet<T> | undefined;
  const link = owner.link<T>();
  const endReader = (): void => reader?.end(link.takeEnding());
  owner.attach(source, link, { next: (item) => reader!.push(item), ended: endReader });
  return producer<T>(owner.name, (out) => {
    reader = out;
    out.onClose(() => link.cancel());
    if (link.ending !== undefined && !owner.closed) endReader();
    return { request: (n) => link.request(n) };
  });
}
