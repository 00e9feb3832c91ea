import { COMPLETED, discard, failure, type Ending } from '../kit/ending.js';
import { Outlet, type Behaviour } from '../kit/outlet.js';
import { Source, type Sink } from '../kit/source.js';
import { macrotask } from '../schedulers/real-time.js';
import { pullAsync } from './iterables.js';

/** A web `ReadableStream`, by the types of the DOM or of Node. */
export interface ReadableStreamLike<T> {
  getReader(): {
    read(): Promise<{ done: false; value: NoInfer<T> } | { done: true; value?: unknown }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
  /** Not called: it lets TypeScript infer `T` in spite of the overloads of `getReader`. */
  pipeTo?(destination: WritableStream<T>): unknown;
}

interface NodeReadable<T> {
  readonly readableLength: number;
  readonly readableEnded: boolean;
  readonly closed: boolean;
  readonly errored: unknown;
  /** Of an HTTP message; only a request that a server has received has one. */
  readonly method?: string | null;
  read(): T | null;
  resume(): unknown;
  destroy(): unknown;
  on(event: string, listener: (error: unknown) => void): unknown;
  off(event: string, listener: (error: unknown) => void): unknown;
}

export function isNodeReadable<T>(input: object): input is NodeReadable<T> {
  return 'read' in input && 'on' in input && 'destroy' in input;
}

/** How many reads or writes of a Node stream may follow each other before the event loop gets a turn. */
export const LONGEST_RUN = 1024;

const taken = new WeakSet<object>();

/** A stream that exists before its subscriber does. So `setup` runs even if that cancels at once, to close it. */
export class SingleUse<T> extends Source<T> {
  constructor(
    readonly name: string,
    private readonly stream: object,
    private readonly setup: (out: Outlet<T>) => Behaviour,
  ) {
    super();
  }

  attach(sink: Sink<T>): void {
    const out = new Outlet(this.name, sink);
    out.open();
    out.attempt(() => {
      if (taken.has(this.stream)) {
        throw new TypeError(`${this.name}: this stream can be read only once. Open it in defer(() => …), or share it.`);
      }
      taken.add(this.stream);
      out.begin(this.setup(out));
    });
  }
}

// Neither kind is read through its async iterator, whose `return` would wait for a pending read.

export function fromWebReadable<T>(name: string, stream: ReadableStreamLike<T>): Source<T> {
  return new SingleUse<T>(name, stream, (out) => {
    const reader = stream.getReader();
    const behaviour = pullAsync(
      out,
      () => reader.read() as Promise<IteratorResult<T>>,
      () => reader.cancel(),
    );
    out.onRelease(() => reader.releaseLock());
    return behaviour;
  });
}

export function fromNodeReadable<T>(name: string, readable: NodeReadable<T>): Source<T> {
  // An error before the subscription would end the process; this way the subscriber gets it.
  readable.on('error', () => {});
  return new SingleUse<T>(name, readable, (out) => {
    let ending: Ending | undefined;
    let run = 0;
    const wake = (): void => out.drain();
    const onClose = (): void =>
      end(readable.readableEnded ? COMPLETED : failure(readable.errored ?? prematureClose(name)));
    const isRequest = typeof readable.method === 'string';

    function onError(error: unknown): void {
      // A client that hangs up on a request that is no longer read is news to nobody.
      if (out.closed && ending === undefined && !isRequest) out.error(error);
      end(failure(error));
    }

    function end(how: Ending): void {
      ending ??= how;
      wake();
    }

    readable.on('readable', wake);
    readable.on('error', onError);
    readable.on('end', () => end(COMPLETED));
    readable.on('close', onClose);
    if (readable.closed || readable.errored || readable.readableEnded) onClose();

    out.onRelease(() => {
      readable.off('readable', wake);
      if (ending !== undefined) discard(ending);
      // A socket that has been read to its end may still be writing, and a request has yet to be answered.
      if (isRequest) readable.resume();
      else if (!readable.readableEnded) readable.destroy();
    });

    return {
      pull() {
        // What the stream had buffered when it failed can still be read.
        let item: T | null | undefined;
        while (out.ready && run < LONGEST_RUN && (item = readable.read()) !== null) {
          // Node queues a callback for each read, so a stream that never runs dry would fill the memory with them.
          if (++run === LONGEST_RUN) macrotask.schedule(() => ((run = 0), wake()));
          out.push(item);
        }
        if (ending === undefined || out.closed || (item !== null && readable.readableLength > 0)) return;
        const due = ending;
        ending = COMPLETED;
        out.end(due);
      },
    };
  });
}

/** The error for a Node stream that was destroyed for no stated reason, with the code that Node gives it. */
export function prematureClose(name: string): Error {
  const error = new Error(`${name}: the stream was closed before its end.`);
  return Object.assign(error, { code: 'ERR_STREAM_PREMATURE_CLOSE' });
}
