import { DEFAULT_PREFETCH } from '../kit/inlet.js';
import { operator } from '../kit/operator.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { toSource, type FlowableInput } from '../sources/input.js';
import { Flowable } from '../streams/index.js';
import { ByteWriter } from './byte-writer.js';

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
  /** Text that comes last. */
  closing?(): string;
  /** `number` counts from 1, for messages. */
  print(record: T, number: number): string;
  /** A quicker way to write what `print` would. Says whether it could; if not, what it wrote is undone. */
  put?(record: T, number: number, bytes: ByteWriter): boolean;
}

const CHUNK = 64 * 1024;

/** Records that come together share a chunk; one that comes alone is not kept waiting for others. */
export function encode<T>(name: string, records: Source<T>, createPrinter: () => Printer<T>): Source<Bytes> {
  return operator<T, Bytes>(name, records, (out, upstream) => {
    out.traits = { endsWithInput: true };
    const printer = createPrinter();
    /** What has been printed: the bytes, and after them the text. */
    const bytes = new ByteWriter();
    let text = printer.opening ?? '';
    const size = (): number => bytes.length + text.length;
    let count = 0;
    let wanted = false;
    /** Whether the source has paused since the text was begun. */
    let due = text !== '';

    function flush(): void {
      const chunk = bytes.take(text);
      text = '';
      due = false;
      if (chunk.length > 0) out.push(chunk);
    }

    function put(record: T): boolean {
      if (text !== '') bytes.text(text);
      text = '';
      const { length } = bytes;
      let done = false;
      try {
        return (done = printer.put!(record, count, bytes));
      } finally {
        if (!done) bytes.length = length;
      }
    }

    function onPause(): void {
      due = size() > 0;
      out.drain();
    }

    return {
      pull() {
        wanted ||= out.ready;
        if (out.ready && (due || size() >= CHUNK)) flush();
        if (wanted && size() < CHUNK) upstream.prefetch(DEFAULT_PREFETCH);
      },
      next(record) {
        if (size() === 0) queueMicrotask(onPause);
        count++;
        if (printer.put === undefined || !put(record)) text += printer.print(record, count);
        if (upstream.outstanding === 0 || size() >= CHUNK) out.drain();
      },
      ended() {
        text += printer.closing?.() ?? '';
        flush();
        out.end(upstream.takeEnding());
      },
    };
  });
}

export function encoder<T>(name: string, createPrinter: () => Printer<T>): Encoder<T> {
  return (records) => new Flowable(encode(name, toSource(name, records), createPrinter));
}
