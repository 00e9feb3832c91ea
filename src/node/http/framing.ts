import { writeSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** Makes a body that is not as long as its `Content-Length` an error. A client would wait for the rest, or drop it. */
export function enforceLength(response: ServerResponse & { _headerSent?: boolean }): void {
  // Node counts only from now on, so nothing may have been written. `headersSent` is true after a mere `writeHead`.
  if (response._headerSent === false) response.strictContentLength = true;
}

/** Ends an HTTP/1 response so that its client can tell that it is not whole. The socket is closed on return. */
export function cutOff(response: ServerResponse): void {
  const { socket, chunkedEncoding } = response;
  // Without chunks, as in HTTP/1.0, an orderly close is how a whole body ends.
  if (socket && !socket.destroyed && !chunkedEncoding) signalFailure(socket);
  response.destroy();
}

function signalFailure(socket: Socket & { encrypted?: boolean; _parent?: Socket | null }): void {
  const transport = socket._parent ?? socket;
  if (socket.encrypted && sendAlert(transport)) return;
  // Only TCP has a reset, and only TCP has addresses.
  if (transport.remoteAddress !== undefined) transport.resetAndDestroy?.();
}

/** A fatal `internal_error`. A peer that refuses it for being unencrypted fails just as well. */
const TLS_ALERT = Uint8Array.of(21, 3, 3, 0, 2, 2, 80);

/** Under TLS, nginx takes even a reset for an orderly close. Node has no call for an alert, so this goes beneath it. */
function sendAlert(transport: Socket & { _handle?: { fd: number } }): boolean {
  try {
    return writeSync(transport._handle!.fd, TLS_ALERT) === TLS_ALERT.length;
  } catch {
    // The socket's buffer is full, or it has no descriptor, as on Windows.
    return false;
  }
}
