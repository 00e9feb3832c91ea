import { finished, type Duplex, type Writable } from 'node:stream';
import { WRITE_TO_STREAM_OPTIONS, type WriteToStreamOptions } from '../../web/writing.js';
import { COMPLETED, failure, type Ending } from '../../kit/ending.js';
import { ignore } from '../../kit/promises.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { fromNodeReadable, isNodeReadable, LONGEST_RUN, prematureClose } from '../../sources/readables.js';
import { Completable, Flowable } from '../../streams/index.js';

const isWritable = (value: unknown): value is Writable =>
  typeof (value as Writable | undefined)?.write === 'function' && typeof (value as Writable).on === 'function';
const nodeWritable = check.rule('the destination', 'a Node Writable', isWritable);
const nodeDuplex = check.rule(
  'the transform',
  'a Node Transform or Duplex, or a function that makes one',
  (value) => isWritable(value) && isNodeReadable(value),
);

/** Node takes a falsy error for none. */
export function asNodeError(error: unknown): Error {
  return (error || new Error(`A stream failed with ${describe(error)}.`)) as Error;
}

/** What becomes of a destination. */
export interface Disposal {
  /** Whether to end it when the source completes. */
  end: boolean;
  /** Called when the write has been cut short: with the error, or with nothing after a cancel. */
  abandon(error?: Error): void;
}

export function writeTo(name: string, destination: Writable, items: Source<unknown>, how: Disposal): Source<never> {
  return producer<never>(name, (out) => {
    const link = out.link<unknown>();
    let outcome: Ending | undefined;
    let endCalled = false;
    let full = destination.writableNeedDrain;
    let run = 0;
    let turn: NodeJS.Immediate | undefined;

    function conclude(result: Ending): void {
      if (!out.closed) out.end((outcome = result));
    }

    // A destination that takes everything at once would otherwise keep the event loop from turning.
    function resumeSoon(): void {
      full = true;
      turn ??= setImmediate(() => {
        turn = undefined;
        full = false;
        run = 0;
        out.drain();
      });
    }

    function afterWrite(error?: Error | null): void {
      if (!error && link.ending !== undefined) out.drain();
    }

    const stopWatching = finished(destination, { readable: false }, (error) =>
      conclude(error ? failure(error) : endCalled ? COMPLETED : failure(prematureClose(name))),
    );
    destination.on('drain', resumeSoon);
    out.onRelease(() => {
      clearImmediate(turn);
      destination.off('drain', resumeSoon);
      if (!how.end) stopWatching();
      if (outcome === undefined) how.abandon();
      else if (outcome.failed) how.abandon(asNodeError(outcome.error));
    });

    return {
      start: () =>
        out.attach(items, link, {
          next(item) {
            if (!destination.write(item, afterWrite)) full = true;
            else if (++run === LONGEST_RUN) resumeSoon();
            else link.request(1);
          },
          ended: () => out.drain(),
        }),
      pull() {
        const { ending } = link;
        if (destination.destroyed || endCalled) return;
        if (ending === undefined) return full || link.requestUpTo(1);
        if (how.end && !ending.failed) {
          endCalled = true;
          destination.end();
        } else if (!destination.writableLength && !destination.errored) conclude(link.takeEnding());
      },
    };
  });
}

const endOrDestroy = (stream: Writable): Disposal => ({ end: true, abandon: (error) => stream.destroy(error) });

/**
 * Writes the items to a Node `Writable` and ends it. An error, behind the items before it, or a cancel destroys it.
 * @example await writeToNodeStream(process.stdout, Flowable.just('a\n', 'b\n')).toPromise();
 * @remarks Requests one item at a time while `write` returns true. Standard output and error are left open.
 */
export function writeToNodeStream(
  destination: NodeJS.WritableStream,
  source: FlowableInput<unknown>,
  options?: WriteToStreamOptions,
): Completable {
  const name = 'writeToNodeStream';
  const writable = nodeWritable(name, destination) as Writable;
  const items = toSource(name, source);
  const isStandard = destination === process.stdout || destination === process.stderr;
  const { end = !isStandard } = check.options(name, options, WRITE_TO_STREAM_OPTIONS);
  // An error before the subscription would end the process; this way the subscriber gets it.
  if (end) writable.on('error', ignore);
  return new Completable(writeTo(name, writable, items, end ? endOrDestroy(writable) : { end, abandon: ignore }));
}

/**
 * Makes an operator of a Node `Transform` or `Duplex`. Given a function, it makes a new one for each subscriber.
 * @example readBytes('notes.txt').compose(throughNodeStream(() => zlib.createBrotliCompress()));
 * @remarks Reads on demand, and requests as long as the stream's buffers have room. `R` is what the stream gives.
 */
export function throughNodeStream<R = Buffer>(
  transform: Duplex | (() => Duplex),
): (source: FlowableInput<unknown>) => Flowable<R> {
  const name = 'throughNodeStream';
  if (typeof transform !== 'function') nodeDuplex(name, transform);
  return (source) => {
    const items = toSource(name, source);
    return new Flowable(
      producer<R>(name, (out) => {
        const duplex = typeof transform === 'function' ? nodeDuplex(name, transform()) : transform;
        const results = out.connect(fromNodeReadable<R>(name, duplex), 0, { next: (item) => out.push(item) });
        // A failure on the writing side destroys the stream, and so comes out behind the results before it.
        const writes = writeTo(name, duplex, items, endOrDestroy(duplex));
        return {
          start: () => out.connect(writes, 0, { next: ignore, error: ignore, complete: ignore }),
          request: (n) => results.request(n),
        };
      }),
    );
  };
}
