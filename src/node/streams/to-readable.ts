import { Readable } from 'node:stream';
import { Consumer } from '../../consumers/consume.js';
import { discard, failure } from '../../kit/ending.js';
import type { Source } from '../../kit/source.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { LONGEST_RUN } from '../../sources/readables/node.js';
import { streamOptions, type NodeStreamOptions } from './options.js';
import { asNodeError } from './write-to.js';

/** Gives a stream its reading side. Returns what cancels the source. */
export function readFrom(source: Source<unknown>, stream: Readable): () => void {
  const consumer = new Consumer<unknown>(undefined);
  let reads = 0;
  let resting = false;
  let waitingError: Error | undefined;

  function failNow(): void {
    const error = waitingError;
    waitingError = undefined;
    stream.destroy(error);
  }

  function requestOne(): void {
    resting = false;
    consumer.link.requestUpTo(1);
  }

  function push(item: unknown): void {
    const { readableLength, readableObjectMode } = stream;
    const readsBefore = reads;
    stream.push(item);
    // Node stops asking after chunks that add nothing: empty ones, or parts of a character after `setEncoding`.
    if (!readableObjectMode && stream.readableLength === readableLength && reads === readsBefore) stream._read(0);
  }

  stream._read = () => {
    if (resting) return;
    // Node queues a callback for each item, and a synchronous source would never let those run.
    resting = ++reads % LONGEST_RUN === 0;
    if (resting) return void setImmediate(requestOne);
    if (reads > 1) return requestOne();
    consumer.start(source, 1, {
      next: push,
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
