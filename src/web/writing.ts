import { producer } from '../kit/producer.js';
import * as check from '../protocol/checks.js';
import { AbortError } from '../protocol/errors.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { Completable } from '../streams/index.js';
import { isWebWritable, WebStreamWriter } from './stream-writer.js';

export interface WriteToStreamOptions {
  /** With `false`, the destination is left open, however the source ends. Default: true. */
  end?: boolean;
}

export const WRITE_TO_STREAM_OPTIONS = { end: check.flag };

const writableStream = check.rule('the destination', 'a web WritableStream', isWebWritable);

/**
 * Writes the items to a web `WritableStream` and closes it. An error or a cancel aborts it.
 * @example await writeToWebStream(new WritableStream({ write: (n) => console.log(n) }), [1, 2]).toPromise();
 * @remarks Requests an item when the write before it has succeeded.
 */
export function writeToWebStream<T>(
  destination: WritableStream<T>,
  source: FlowableInput<NoInfer<T>>,
  options?: WriteToStreamOptions,
): Completable {
  const name = 'writeToWebStream';
  writableStream(name, destination);
  const items = toSource(name, source);
  const { end = true } = check.options(name, options, WRITE_TO_STREAM_OPTIONS);
  return new Completable(
    producer(name, (out) => {
      const writer = destination.getWriter();
      const itemWriter = new WebStreamWriter(writer);
      let reason: unknown = new AbortError(`${name}: the write was cancelled.`);
      out.onRelease(() => {
        const aborted = end && itemWriter.abort(out, reason);
        writer.releaseLock();
        return aborted;
      });
      itemWriter.start(out, items, {
        complete: () => (end ? writer.close().then(() => out.attempt(() => out.complete())) : out.complete()),
        error: (error) => out.error((reason = error)),
        broken: (error) => out.closed || out.error((reason = error)),
      });
    }),
  );
}
