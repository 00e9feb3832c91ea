import { forEach } from '../consumers/for-each.js';
import type { Outlet } from '../kit/outlet.js';
import type { Source } from '../kit/source.js';
import { ignore } from '../protocol/promises.js';
import { awaitClose } from '../sources/readables/closing.js';

export const isWebWritable = (value: unknown): boolean =>
  typeof (value as WritableStream | undefined)?.getWriter === 'function';

interface WriteHandlers {
  /** Every item has been written. */
  complete(): Promise<void> | void;
  /** The source has failed, and every item before that has been written. */
  error(error: unknown): void;
  /** The stream has failed, and the source has been cancelled. May be called more than once. */
  broken(error: unknown): void;
}

/** Writes items to a web stream, one at a time. */
export class WebStreamWriter<T> {
  /** Whether a write or the close is under way, for which an abort waits. */
  private busy = false;

  constructor(private readonly writer: WritableStreamDefaultWriter<T>) {}

  start(out: Outlet<unknown>, items: Source<T>, on: WriteHandlers): void {
    const link = out.link<never>();
    const markIdle = (): void => void (this.busy = false);
    const broken = (error: unknown): void =>
      out.attempt(() => {
        markIdle();
        link.cancel();
        on.broken(error);
      });
    const watch = (step: Promise<void> | void): Promise<void> | void => {
      this.busy = step !== undefined;
      return step?.then(markIdle, broken);
    };
    this.writer.closed.catch(broken);
    link.request(Infinity);
    const writes = forEach(items, (item) => watch(this.writer.write(item)));
    out.attach(writes, link, { next: ignore, error: on.error, complete: () => watch(on.complete()) });
  }

  /** Aborts the stream, and waits for that. Rejects if it fails with anything but `reason`. */
  abort(out: Outlet<unknown>, reason: unknown): Promise<unknown> | undefined {
    const aborted = this.writer.abort(reason).catch((error: unknown) => {
      if (error !== reason) throw error;
    });
    return awaitClose(out, aborted, this.busy);
  }
}
