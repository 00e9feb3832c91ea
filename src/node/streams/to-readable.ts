import { Readable } from 'node:stream';
import { Burst } from '../../kit/burst.js';
import { Consumer } from '../../kit/consumer.js';
import { COMPLETED, failure, reportLost, type Ending } from '../../kit/ending.js';
import type { Source } from '../../kit/source.js';
import * as check from '../../protocol/checks.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { asNodeError } from './write-to.js';

export interface NodeStreamOptions {
  /** With `false`, the stream carries bytes: it takes strings and `Uint8Array`s, and gives `Buffer`s. Default: true. */
  objectMode?: boolean;
  /** How many items, or bytes, the stream buffers. Default: Node's. */
  highWaterMark?: number;
}

export function streamOptions(name: string, options: NodeStreamOptions | undefined): NodeStreamOptions {
  const checks = { objectMode: check.flag, highWaterMark: check.index };
  const { objectMode = true, highWaterMark } = check.options(name, options, checks);
  return { objectMode, highWaterMark };
}

/** Gives a stream its reading side. Returns its `destroy`, which cancels the source and waits for the clean-ups. */
export function readFrom(source: Source<unknown>, stream: Readable): Readable['_destroy'] {
  const consumer = new Consumer<unknown>();
  let reads = 0;
  const burst = new Burst(consumer, () => consumer.link.requestUpTo(1));
  let waitingError: Error | undefined;

  function failNow(): void {
    const error = waitingError;
    waitingError = undefined;
    stream.destroy(error);
  }

  function push(item: unknown): void {
    const { readableLength, readableObjectMode } = stream;
    const readsBefore = reads;
    stream.push(item);
    // Node stops asking after chunks that add nothing: empty ones, or parts of a character after `setEncoding`.
    if (!readableObjectMode && stream.readableLength === readableLength && reads === readsBefore) stream._read(0);
  }

  function end({ failed, error }: Ending): void {
    if (!failed) return void stream.push(null);
    waitingError = asNodeError(error);
    if (stream.readableLength === 0) return failNow();
    // For a reader that is waiting for more bytes than there will ever be.
    process.nextTick(() => stream.destroyed || stream.emit('readable'));
  }

  stream._read = () => {
    if (burst.over) return;
    if (reads++ === 0) consumer.drain(source, push, end, 1);
    else if (!burst.count()) consumer.link.requestUpTo(1);
  };

  // Destroying a stream throws its buffer away, so an error waits until a read finds nothing.
  const read = stream.read.bind(stream);
  stream.read = (size): unknown => {
    const item: unknown = read(size);
    if (item === null && size !== 0 && waitingError !== undefined) failNow();
    return item;
  };

  return (reason, done) => {
    consumer.finish(reason ? failure(reason) : COMPLETED, ({ failed, error }) =>
      done(failed ? asNodeError(error) : null),
    );
    if (waitingError !== undefined && waitingError !== reason) reportLost(failure(waitingError));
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
    destroy: (error, done) => cancel(error, done),
  });
  const cancel = readFrom(items, stream);
  return stream;
}
