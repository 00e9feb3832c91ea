import type { Outlet } from '../../kit/outlet.js';
import { Abortable } from '../../kit/promises.js';
import { onAbort } from '../../kit/signals.js';
import type { Source } from '../../kit/source.js';
import { reportUndeliverable } from '../../protocol/hooks.js';

/** Settles as `work` does, or rejects as soon as `signal` or `other` is aborted. Either way it stops listening. */
export function untilAborted<T>(signal: AbortSignal, work: PromiseLike<T>, other?: AbortSignal): Promise<T> {
  const removers: (() => void)[] = [];
  return new Promise<T>((resolve, reject) => {
    for (const each of other ? [signal, other] : [signal]) {
      if (each.aborted) reject(each.reason);
      else removers.push(onAbort(each, () => reject(each.reason)));
    }
    work.then(resolve, reject);
  }).finally(() => removers.forEach((remove) => remove()));
}

/** An async function that runs as a stream. What it reads stays in the run, and a cancel waits until it has tidied up. */
export class Task {
  /** Runs `body`, and ends `out` as that ends. */
  static start(out: Outlet<unknown>, body: (task: Task) => Promise<void>): void {
    const abortable = new Abortable();
    let running = true;
    const ended = body(new Task(out, abortable.signal))
      .finally(() => (running = false))
      .then(
        () => out.complete(),
        (error: unknown) => out.error(error),
      );
    out.onClose(() => running && abortable.abort());
    out.onRelease(() => running && ended);
  }

  private constructor(
    readonly out: Outlet<unknown>,
    readonly signal: AbortSignal,
  ) {}

  /** Reads a source to its end, and gives its last item. Without a `link` it is internal, and no report shows it. */
  read<T>(source: Source<T>, link = this.out.link<T>().forSignals()): Promise<T | undefined> {
    let last: T | undefined;
    const read = new Promise<T | undefined>((resolve, error) => {
      link.request(Infinity);
      this.out.attach(source, link, { next: (item) => void (last = item), error, complete: () => resolve(last) });
    });
    return untilAborted(this.signal, read);
  }
}

/** Like `finally`, but if both fail, the work's error is the one that is thrown, and the other goes to the hook. */
export async function closeAfter<T>(work: Promise<T>, close: () => Promise<void>): Promise<T> {
  const result = await work.catch(async (error: unknown) => {
    await close().catch(reportUndeliverable);
    throw error;
  });
  await close();
  return result;
}
