import { Duplex, Readable, Writable } from 'node:stream';
import { Consumer } from '../../consumers/consume.js';
import { Intake, type Stage } from '../../web/intake.js';
import { discard, failure, releaseFor } from '../../kit/ending.js';
import type { Source } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { LONGEST_RUN, prematureClose } from '../../sources/readables.js';
import { asNodeError } from './writing.js';

export interface NodeStreamOptions {
  /** With `false`, the stream carries bytes: it takes strings and `Uint8Array`s, and gives `Buffer`s. Default: true. */
  objectMode?: boolean;
  /** How many items, or bytes, the stream buffers. Default: Node's. */
  highWaterMark?: number;
}

function streamOptions(name: string, options: NodeStreamOptions | undefined): NodeStreamOptions {
  const checks = { objectMode: check.flag, highWaterMark: check.index };
  const { objectMode = true, highWaterMark } = check.options(name, options, checks);
  return { objectMode, highWaterMark };
}

/** Gives a stream its reading side. Returns what cancels the source. */
function readFrom(source: Source<unknown>, stream: Readable): () => void {
  const consumer = new Consumer<unknown>(undefined);
  let reads = 0;
  let waitingError: Error | undefined;

  function failNow(): void {
    const error = waitingError;
    waitingError = undefined;
    stream.destroy(error);
  }

  const requestOne = (): void => consumer.link.requestUpTo(1);

  stream._read = () => {
    // Node queues a callback for each item, and a synchronous source would never let those run.
    if (++reads % LONGEST_RUN === 0) return void setImmediate(requestOne);
    if (reads > 1) return requestOne();
    consumer.start(source, 1, {
      next: (item) => stream.push(item),
      complete: () => stream.push(null),
      error(error) {
        waitingError = asNodeError(error);
        if (stream.readableLength === 0) return failNow();
        // For a reader that is waiting for more bytes than there will ever be.
        process.nextTick(() => stream.destroyed || stream.emit('readable'));
      },
    });
  };

  // Destroying a stream throws its buffer away, so an error waits until a read finds nothing.
  const read = stream.read.bind(stream);
  stream.read = (size): unknown => {
    const item: unknown = read(size);
    if (item === null && size !== 0 && waitingError !== undefined) failNow();
    return item;
  };

  return () => {
    consumer.finish();
    if (waitingError !== undefined) discard(failure(waitingError));
  };
}

/**
 * The items as a Node `Readable`.
 * @example await pipeline(Flowable.just('a\n', 'b\n').to(toNodeReadable), process.stdout);
 * @remarks Subscribes on the first read, and requests until the stream's buffer is full. Destroying it cancels.
 */
export function toNodeReadable(source: FlowableInput<unknown>, options?: NodeStreamOptions): Readable {
  const items = toSource('toNodeReadable', source);
  const stream: Readable = new Readable({
    ...streamOptions('toNodeReadable', options),
    destroy(error, done) {
      cancel();
      done(error);
    },
  });
  const cancel = readFrom(items, stream);
  return stream;
}

/**
 * Makes a Node `Writable` whose writes are a Flowable. It finishes when what `consume` returns has completed.
 * @example await pipeline(process.stdin, toNodeWritable<Buffer>((chunks) => chunks.forEach(console.log)));
 * @remarks A write is done when the Flowable has delivered it.
 */
export function toNodeWritable<T = Buffer>(consume: Stage<T, unknown>, options?: NodeStreamOptions): Writable {
  const name = 'toNodeWritable';
  const checked = streamOptions(name, options);
  const intake = new Intake(name, consume);
  let finish: (() => void) | undefined;
  const stream = new Writable({
    ...checked,
    write: (item: T, _encoding, done) => intake.write(item, done),
    final(done) {
      finish = done;
      intake.complete();
    },
    destroy(error, done) {
      intake.fail(error ?? prematureClose(name));
      done(error);
    },
  });
  new Consumer<unknown>(undefined).start(intake.result, Infinity, {
    next() {},
    complete: () => (finish === undefined ? stream.destroy() : finish()),
    error: (error) => (stream.destroyed ? intake.discard(error) : stream.destroy(asNodeError(error))),
  });
  return stream;
}

/**
 * Makes a stage for `stream.pipeline` of a function from Flowable to stream.
 * @example await pipeline(process.stdin, toNodeTransform((chunks) => chunks.delay(100)), process.stdout);
 * @remarks Requests results until the stream's buffer is full. A write is done when the Flowable has delivered it.
 */
export function toNodeTransform<T = Buffer>(transform: Stage<T, unknown>, options?: NodeStreamOptions): Duplex {
  const name = 'toNodeTransform';
  const checked = streamOptions(name, options);
  const intake = new Intake(name, transform);
  let inputEnded = false;
  const stream: Duplex = new Duplex({
    ...checked,
    write: (item: T, _encoding, done) => intake.write(item, done),
    final(done) {
      inputEnded = true;
      intake.complete();
      done();
    },
    destroy(error, done) {
      // The pipeline sees the error; Node reports it, so no copy of it that is left in there counts as lost.
      releaseFor(failure(error), () => {
        if (error) intake.fail(error);
        cancel();
      });
      done(error);
    },
  });
  const cancel = readFrom(intake.result, stream);
  // Closing is the one way in which a Node stream can tell its writer that it wants no more.
  stream.on('end', () => inputEnded || stream.destroy());
  // Like a Transform, it works ahead until its buffer is full, read or not.
  stream.read(0);
  return stream;
}
