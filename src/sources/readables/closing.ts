import type { Outlet } from '../../kit/outlet.js';

/** Waits for `closed`. If the stream is `busy` with a read or a write that may never end, only for the grace. */
export const awaitClose = (out: Outlet<unknown>, closed: Promise<void>, busy: boolean): Promise<unknown> | undefined =>
  busy ? out.cleanups.unlessStuck(closed, closed) : closed;

/** What Node's readable and writable streams have in common. Streams of other makes lack much of it. */
export interface NodeStream {
  readonly closed?: boolean;
  readonly destroyed?: boolean;
  readonly errored?: unknown;
  /** Whether a file or a socket is still being opened. */
  readonly pending?: boolean;
  readonly writableLength?: number;
  // No public property tells whether it will emit `close`, or has a read under way.
  readonly _readableState?: { emitClose?: boolean; reading?: boolean };
  readonly _writableState?: { emitClose?: boolean };
  destroy(error?: unknown, onClosed?: () => void): unknown;
  on(event: string, listener: (error: unknown) => void): unknown;
  off(event: string, listener: (error: unknown) => void): unknown;
}

/** Destroys a Node stream, if nothing else has, and waits until it is closed. Rejects if closing it fails. */
export async function closeNodeStream(out: Outlet<unknown>, stream: NodeStream, reason?: unknown): Promise<void> {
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
  await awaitClose(out, closing, busy);
}

/** The error for a Node stream that was destroyed for no stated reason, with the code that Node gives it. */
export function prematureClose(name: string): Error {
  const error = new Error(`${name}: the stream was closed before its end.`);
  return Object.assign(error, { code: 'ERR_STREAM_PREMATURE_CLOSE' });
}
