import { Duplex, Writable } from 'node:stream';
import { Consumer } from '../../kit/consumer.js';
import { ignore } from '../../protocol/promises.js';
import { prematureClose } from '../../sources/readables/closing.js';
import { WritableSource, type Stage } from '../../web/writable-source.js';
import { readFrom, streamOptions, type NodeStreamOptions } from './to-readable.js';
import { asNodeError } from './write-to.js';

/**
 * Makes a Node `Writable` whose writes are a Flowable. It finishes when what `consume` returns has completed.
 * @example await pipeline(process.stdin, toNodeWritable<Buffer>((chunks) => chunks.forEach(console.log)));
 * @remarks A write is done when the Flowable has delivered it.
 */
export function toNodeWritable<T = Buffer>(consume: Stage<T, unknown>, options?: NodeStreamOptions): Writable {
  const name = 'toNodeWritable';
  const checked = streamOptions(name, options);
  const intake = new WritableSource(name, consume);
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
  new Consumer<unknown>().drain(intake.result, ignore, ({ failed, error }) => {
    if (failed && stream.destroyed) intake.discard(error);
    else if (failed) stream.destroy(asNodeError(error));
    else if (finish === undefined) stream.destroy();
    else finish();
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
  const intake = new WritableSource(name, transform);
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
      if (error) intake.fail(error);
      cancel(error, done);
    },
  });
  const cancel = readFrom(intake.result, stream);
  // Closing is the one way in which a Node stream can tell its writer that it wants no more.
  stream.on('end', () => inputEnded || stream.destroy());
  // Like a Transform, it works ahead until its buffer is full, read or not.
  stream.read(0);
  return stream;
}
