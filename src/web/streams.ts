import { toReadableStream } from '../consumers/readable-stream.js';
import { Consumer } from '../kit/consumer.js';
import { watch } from '../operators/observing/lifecycle.js';
import { AbortError } from '../protocol/errors.js';
import { ignore } from '../protocol/promises.js';
import type { WebTransform } from './through.js';
import { WritableSource, type Stage } from './writable-source.js';

/** A `WritableStream` over a `WritableSource`. `complete` and `fail` tell it how the pipeline has ended. */
class WritableAdapter<T> {
  readonly writable: WritableStream<T>;
  private controller: WritableStreamDefaultController | undefined;
  private rejectPending: ((reason: unknown) => void) | undefined;
  private finishClosing: (() => void) | undefined;

  constructor(
    private readonly name: string,
    writes: WritableSource<T, unknown>,
    closeWaits: boolean,
  ) {
    const step = (action: (resolve: () => void) => void): Promise<void> =>
      new Promise((resolve, reject) => {
        this.rejectPending = reject;
        action(resolve);
      });
    this.writable = new WritableStream<T>({
      start: (controller) => void (this.controller = controller),
      write: (item) => step((resolve) => writes.write(item, resolve)),
      close: () =>
        step((resolve) => {
          this.finishClosing = resolve;
          if (!closeWaits) resolve();
          writes.complete();
        }),
      abort: (reason) => writes.fail(reason ?? new AbortError(`${name}: the stream was aborted.`)),
    });
  }

  /** Deferred, so that a write that made the pipeline complete succeeds first. */
  readonly complete = (): void => queueMicrotask(() => (this.finishClosing ?? this.fail)());

  readonly fail = (reason: unknown = new AbortError(`${this.name}: the pipeline has stopped reading.`)): void => {
    this.controller?.error(reason);
    this.rejectPending?.(reason);
  };
}

/**
 * Makes a web `WritableStream` whose writes are a Flowable. It closes when what `consume` returns has completed.
 * @example toWritableStream<number>((numbers) => numbers.buffer(100).forEach((batch) => console.log(batch)));
 * @remarks A write succeeds when the Flowable has delivered it.
 */
export function toWritableStream<T>(consume: Stage<T, unknown>): WritableStream<T> {
  const writes = new WritableSource('toWritableStream', consume);
  const adapter = new WritableAdapter('toWritableStream', writes, true);
  new Consumer<unknown>().drain(writes.result, ignore, ({ failed, error }) => {
    if (!failed) adapter.complete();
    else if (writes.failed) writes.discard(error);
    else adapter.fail(error);
  });
  return adapter.writable;
}

/**
 * Makes a pair of web streams, for `pipeThrough`, of a function from Flowable to stream.
 * @example new Blob(['ab']).stream().pipeThrough(toTransformStream((chunks) => chunks.map((chunk) => chunk.length)));
 * @remarks Requests one result for each read. A write succeeds when the Flowable has delivered it.
 */
export function toTransformStream<T, R>(transform: Stage<T, R>): WebTransform<T, R> {
  const name = 'toTransformStream';
  const writes = new WritableSource(name, transform);
  const { writable, complete, fail } = new WritableAdapter(name, writes, false);
  return { writable, readable: toReadableStream(watch(name, writes.result, { complete, error: fail }), fail) };
}
