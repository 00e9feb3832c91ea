import { Burst } from '../../kit/burst.js';
import { COMPLETED, failure, reportLost, type Ending } from '../../kit/ending.js';
import type { Behaviour, Outlet } from '../../kit/outlet.js';
import type { Source } from '../../kit/source.js';
import { ignore } from '../../protocol/promises.js';
import { closeNodeStream, prematureClose } from './closing.js';
import { hasLostItems, holdItems, isRequest, wasReset, watchReads, type NodeReadable } from './node-state.js';
import { readByOthers, singleUse } from './single-use.js';

export function isNodeReadable<T>(input: object): input is NodeReadable<T> {
  return 'read' in input && 'on' in input && 'destroy' in input;
}

export function fromNodeReadable<T>(name: string, readable: NodeReadable<T>): Source<T> {
  // An error before the subscription would end the process; this way the subscriber gets it.
  readable.on('error', ignore);
  // Asked before it is held, which hides that it was flowing.
  const hadLostItems = hasLostItems(readable);
  const stopHolding = holdItems(readable);
  return singleUse<T>(name, readable, (out) => {
    stopHolding();
    if (hadLostItems || hasLostItems(readable)) throw readByOthers(name, 'iterator');
    return readNodeStream(out, readable);
  });
}

// Not through its async iterator, whose `return` would wait for a pending read.
function readNodeStream<T>(out: Outlet<T>, readable: NodeReadable<T>): Behaviour {
  const { name } = out;
  let ending: Ending | undefined;
  let takenOver = false;
  const wake = (): void => out.drain();
  const burst = new Burst(out, wake);
  const onEnd = (): void => end(wasReset(readable) ? failure(prematureClose(name)) : COMPLETED);
  const onClose = (): void =>
    readable.readableEnded ? onEnd() : end(failure(readable.errored ?? prematureClose(name)));

  function end(how: Ending): void {
    ending ??= how;
    wake();
  }

  const { read, stopWatching } = watchReads(readable, () => {
    takenOver = true;
    end(failure(readByOthers(name, 'iterator')));
  });
  readable.on('readable', wake);
  readable.on('error', (error) => end(failure(error)));
  readable.on('end', onEnd);
  readable.on('close', onClose);
  if (readable.closed || readable.errored || readable.readableEnded) onClose();

  out.onRelease(() => {
    readable.off('readable', wake);
    stopWatching();
    if (ending !== undefined) reportLost(ending);
    else if (readable.errored && !isRequest(readable)) reportLost(failure(readable.errored));
    return takenOver ? undefined : releaseStream(out, readable);
  });

  return {
    pull() {
      // What the stream had buffered when it failed can still be read.
      let item: T | null | undefined;
      while (out.ready && !takenOver && !burst.over && (item = read.call(readable)) !== null) {
        burst.count();
        out.push(item);
      }
      if (ending === undefined || out.closed || (!takenOver && item !== null && readable.readableLength > 0)) return;
      const due = ending;
      ending = COMPLETED;
      out.end(due);
    },
  };
}

function releaseStream(out: Outlet<unknown>, readable: NodeReadable<unknown>): Promise<void> | undefined {
  // Destroying an HTTP request would close the connection before it is answered, so its body is drained.
  if (isRequest(readable)) return void readable.resume();
  if (readable.closed) return undefined;
  if (!readable.readableEnded) return closeNodeStream(out, readable);
  // Right after `end` a stream destroys itself, unless it is a socket that may still be writing.
  return Promise.resolve().then(() => (readable.destroyed ? closeNodeStream(out, readable) : undefined));
}
