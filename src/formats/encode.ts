import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import { operator } from '../kit/operator.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { Flowable } from '../streams/index.js';

export interface NewlineOptions {
  /** What ends each line. Default: `'\n'`. */
  newline?: '\n' | '\r\n';
}

export const NEWLINE_OPTIONS = { newline: check.oneOf('\n', '\r\n') };

/** Bytes that are not in shared memory, which is all that `Blob`, `fetch` and `crypto.subtle` take. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** An operator for `compose` that turns records into chunks of UTF-8. */
export type Encoder<T> = (records: FlowableInput<T>) => Flowable<Uint8Array<ArrayBuffer>>;

/** Turns the records of one stream into text. */
export interface Printer<T> {
  /** Text that comes first, even if there are no records. */
  readonly opening?: string;
  /** `number` counts from 1, for messages. */
  print(record: T, number: number): string;
}

const CHUNK = 64 * 1024;
const utf8 = new TextEncoder();

/** Records that come together share a chunk; one that comes alone is not kept waiting for others. */
export function encode<T>(name: string, records: Source<T>, createPrinter: () => Printer<T>): Source<Bytes> {
  return operator<T, Bytes>(name, records, (out, upstream) => {
    const printer = createPrinter();
    let text = printer.opening ?? '';
    let count = 0;
    let wanted = false;
    /** Whether the source has paused since the text was begun. */
    let due = text !== '';

    function flush(): void {
      const chunk = utf8.encode(text);
      text = '';
      due = false;
      if (chunk.length > 0) out.push(chunk);
    }

    function onPause(): void {
      due = text !== '';
      out.drain();
    }

    return {
      pull() {
        wanted ||= out.ready;
        if (out.ready && (due || text.length >= CHUNK)) flush();
        if (wanted && text.length < CHUNK) upstream.prefetch(DEFAULT_PREFETCH);
      },
      next(record) {
        if (text === '') queueMicrotask(onPause);
        text += printer.print(record, ++count);
        if (upstream.outstanding === 0 || text.length >= CHUNK) out.drain();
      },
      ended() {
        flush();
        out.end(upstream.takeEnding());
      },
    };
  });
}

export function encoder<T>(name: string, createPrinter: () => Printer<T>): Encoder<T> {
  return (records) => new Flowable(encode(name, toSource(name, records), createPrinter));
}
