import type { NodeStream } from './closing.js';

export interface NodeReadable<T> extends NodeStream {
  readonly readableLength: number;
  readonly readableEnded: boolean;
  readonly readableFlowing?: boolean | null;
  readonly readableDidRead?: boolean;
  read: (size?: number) => T | null;
  pause(): unknown;
  resume(): unknown;
  listenerCount(event: string): number;
}

/** What sockets, terminals and the messages of `node:http` and `node:http2` add. */
interface Connected extends NodeReadable<unknown> {
  readonly remoteAddress?: string;
  readonly isTTY?: boolean;
  /** Only a request that a server has received has one. */
  readonly method?: string | null;
  readonly headers?: Record<string, string | undefined>;
  readonly aborted?: boolean;
  readonly rstCode?: number;
  /** Whether the server throws the body away, as it does when the response has ended first. */
  readonly _dumped?: boolean;
}

export const isRequest = ({ method }: Connected): boolean => typeof method === 'string';

/** Whether the peer broke off. HTTP/2 ends such a stream as it does a whole one. */
export const wasReset = (readable: Connected): boolean =>
  Boolean(isRequest(readable) ? readable.aborted : readable.rstCode);

/** Whether some of the stream has flowed away unasked. What the user has taken with `read` is not lost. */
export function hasLostItems(readable: Connected): boolean {
  const { headers, _dumped, readableEnded, readableFlowing, readableDidRead } = readable;
  if (_dumped && (headers?.['transfer-encoding'] || Number(headers?.['content-length']) > 0)) return true;
  if (readableDidRead !== true) return false;
  // Only `read` leaves `readableFlowing` null. Otherwise something else has taken it all.
  if (readableEnded) return readableFlowing !== null;
  // An open connection begins where it is handed over, as after a handshake.
  if (readable.isTTY || readable.remoteAddress !== undefined) return false;
  // A flowing stream has items in its buffer only while a listener is being called, or has put them back.
  return readableFlowing === true && readable.readableLength === 0;
}

/**
 * Keeps a stream from flowing to nobody, as a child's output does when the child exits. Returns what ends that.
 * A `readable` listener would do it too, but would start the stream, and block any other use of it.
 */
export function holdItems(readable: Connected): () => void {
  // A request that nobody reads must flow, or its connection could not take the next one.
  const hold = (): unknown =>
    readable.readableFlowing && readable.listenerCount('data') === 0 && !readable._dumped && readable.pause();
  hold();
  readable.on('resume', hold);
  return () => readable.off('resume', hold);
}

/**
 * Calls `onTaken` when an item is read by any means but the `read` that it returns.
 * A `data` listener would tell too, but would slow every read.
 */
export function watchReads<T>(
  readable: NodeReadable<T>,
  onTaken: () => void,
): Pick<NodeReadable<T>, 'read'> & { stopWatching(): void } {
  const { read } = readable;
  function watchedRead(size?: number): T | null {
    const item = read.call(readable, size);
    if (item !== null && size !== 0) onTaken();
    return item;
  }
  readable.read = watchedRead;
  return { read, stopWatching: () => void (readable.read = read) };
}
