import type { Duplex, Writable } from 'node:stream';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import * as check from '../../protocol/checks.js';
import { ignore } from '../../protocol/promises.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import { closeNodeStream } from '../../sources/readables/closing.js';
import { fromNodeReadable, isNodeReadable } from '../../sources/readables/node.js';
import { Completable, Flowable } from '../../streams/index.js';
import { WRITE_TO_STREAM_OPTIONS, type WriteToStreamOptions } from '../../web/writing.js';
import { writeTo } from './write-to.js';

const isWritable = (value: unknown): value is Writable =>
  typeof (value as Writable | undefined)?.write === 'function' && typeof (value as Writable).on === 'function';
const nodeWritable = check.rule('the destination', 'a Node Writable', isWritable);
const nodeDuplex = check.rule(
  'the transform',
  'a Node Transform or Duplex, or a function that makes one',
  (value) => isWritable(value) && isNodeReadable(value),
);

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
  const abandon = end ? (out: Outlet<never>, error?: Error) => closeNodeStream(out, writable, error) : ignore;
  return new Completable(writeTo(name, writable, items, { end, abandon }));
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
        const writes = writeTo(name, duplex, items, { end: true, abandon: (_out, error) => duplex.destroy(error) });
        return {
          start: () => out.connect(writes, 0, { next: ignore, error: ignore, complete: ignore }),
          request: (n) => results.request(n),
        };
      }),
    );
  };
}
