import { toReadableStream } from '../consumers/readable-stream.js';
import { Consumer } from '../kit/consumer.js';
import { watch } from '../operators/observing/lifecycle.js';
import { AbortError } from '../protocol/errors.js';
import { ignore } from '../protocol/promises.js';
import { Intake, type Stage } from './intake.js';
import type { WebTransform } from './through.js';

/** A `WritableStream` that writes to an intake, and learns from the intake's stage how it is to end. */
class Gate<T> {
  readonly writable: WritableStream<T>;
  private controller: WritableStreamDefaultController | undefined;
  /** Rejects the write or the close that is under way. */
  private refuse: ((reason: unknown) => void) | undefined;
  private finishClosing: (() => void) | undefined;

  constructor(
    private readonly name: string,
    intake: Intake<T, unknown>,
    closeWaits: boolean,
  ) {
    const step = (action: (resolve: () => void) => void): Promise<void> =>
      new Promise((resolve, reject) => {
        this.refuse = reject;
        action(resolve);
      });
    this.writable = new WritableStream<T>({
      start: (controller) => void (this.controller = controller),
      write: (item) => step((resolve) => intake.write(item, resolve)),
      close: () =>
        step((resolve) => {
          this.finishClosing = resolve;
          if (!closeWaits) resolve();
          intake.complete();
        }),
      abort: (reason) => intake.fail(reason ?? new AbortError(`${name}: the stream was aborted.`)),
    });
  }

  /** The stage has completed. A write that made it do so succeeds first. */
  readonly complete = (): void => queueMicrotask(() => (this.finishClosing ?? this.fail)());

  readonly fail = (reason: unknown = new AbortError(`${this.name}: the pipeline has stopped reading.`)): void => {
    this.controller?.error(reason);
    this.refuse?.(reason);
  };
}

/**
 * Makes a web `WritableStream` whose writes are a Flowable. It closes when what `consume` returns has completed.
 * @example toWritableStream<number>((numbers) => numbers.buffer(100).forEach((batch) => console.log(batch)));
 * @remarks A write succeeds when the Flowable has delivered it.
 */
export function toWritableStream<T>(consume: Stage<T, unknown>): WritableStream<T> {
  const intake = new Intake('toWritableStream', consume);
  const gate = new Gate('toWritableStream', intake, true);
  new Consumer<unknown>().drain(intake.result, ignore, ({ failed, error }) => {
    if (!failed) gate.complete();
    else if (intake.failed) intake.discard(error);
    else gate.fail(error);
  });
  return gate.writable;
}

/**
 * Makes a pair of web streams, for `pipeThrough`, of a function from Flowable to stream.
 * @example new Blob(['ab']).stream().pipeThrough(toTransformStream((chunks) => chunks.map((chunk) => chunk.length)));
 * @remarks Requests one result for each read. A write succeeds when the Flowable has delivered it.
 */
export function toTransformStream<T, R>(transform: Stage<T, R>): WebTransform<T, R> {
  const name = 'toTransformStream';
  const intake = new Intake(name, transform);
  const { writable, complete, fail } = new Gate(name, intake, false);
  return { writable, readable: toReadableStream(watch(name, intake.result, { complete, error: fail }), fail) };
}
