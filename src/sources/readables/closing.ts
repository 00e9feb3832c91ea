import { reportUndeliverable } from '../../protocol/hooks.js';
import { macrotask } from '../../schedulers/real-time.js';

/** How many milliseconds a stream gets to close when that may be waiting for a read or write that never ends. */
const GRACE = 250;

/** Waits for `closed`, but only briefly if the stream is `busy`. A failure that comes later goes to the hook. */
export function awaitClose(closed: Promise<void>, busy: boolean): Promise<void> {
  if (!busy) return closed;
  return new Promise((resolve, reject) => {
    const timer = macrotask.schedule(resolve, GRACE);
    closed.then(resolve, (error) => (timer.disposed ? reportUndeliverable : reject)(error)).then(() => timer.dispose());
  });
}

/** What Node's readable and writable streams have in common. Streams of other makes lack much of it. */
export interface NodeStream {
  readonly closed?: boolean;
  readonly destroyed?: boolean;
  readonly errored?: unknown;
  /** Whether a file or a socket is still being opened. */
  readonly pending?: boolean;
  readonly writableLength?: number;
  // Nothing public tells these two.
  readonly _readableState?: { emitClose?: boolean; reading?: boolean };
  readonly _writableState?: { emitClose?: boolean };
  destroy(error?: unknown, onClosed?: () => void): unknown;
  on(event: string, listener: (error: unknown) => void): unknown;
  off(event: string, listener: (error: unknown) => void): unknown;
}

/** Destroys a Node stream, if nothing else has, and waits until it is closed. Rejects if closing it fails. */
export async function closeNodeStream(stream: NodeStream, reason?: unknown): Promise<void> {
  const { closed, destroyed, errored, _readableState: readState, _writableState: writeState } = stream;
  if (closed !== false) return void stream.destroy(reason);
  const silent = (readState ?? writeState)?.emitClose === false;
  const busy = Boolean(readState?.reading || stream.writableLength || stream.pending || (silent && destroyed));
  const closing = new Promise<void>((resolve) => {
    stream.on('close', () => resolve());
    if (silent && !destroyed) stream.destroy(reason, () => resolve());
    else stream.destroy(reason);
    // A stream with a `destroy` of its own promises nothing.
    if (!stream.destroyed) resolve();
  }).then(() => {
    const error = stream.errored as Error | undefined;
    if (error && error !== (errored ?? reason) && error.name !== 'AbortError') throw error;
  });
  return awaitClose(closing, busy);
}

/** The error for a Node stream that was destroyed for no stated reason, with the code that Node gives it. */
export function prematureClose(name: string): Error {
  const error = new Error(`${name}: the stream was closed before its end.`);
  return Object.assign(error, { code: 'ERR_STREAM_PREMATURE_CLOSE' });
}
