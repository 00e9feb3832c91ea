import { reportLost } from '../../kit/ending.js';
import type { Behaviour, Outlet } from '../../kit/outlet.js';
import type { Source } from '../../kit/source.js';
import { COMPLETED, failure, type Ending } from '../../protocol/ending.js';
import { ignore } from '../../protocol/promises.js';
import { macrotask } from '../../schedulers/real-time.js';
import { closeNodeStream, prematureClose } from './closing.js';
import { hasLostItems, holdItems, isRequest, wasReset, watchReads, type NodeReadable } from './node-state.js';
import { readByOthers, SingleUse } from './single-use.js';

/** How many reads or writes of a Node stream may follow each other before the event loop gets a turn. */
export const LONGEST_RUN = 1024;

export function isNodeReadable<T>(input: object): input is NodeReadable<T> {
  return 'read' in input && 'on' in input && 'destroy' in input;
}

export function fromNodeReadable<T>(name: string, readable: NodeReadable<T>): Source<T> {
  // An error before the subscription would end the process; this way the subscriber gets it.
  readable.on('error', ignore);
  const stopHolding = holdItems(readable);
  return new SingleUse<T>(name, readable, (out) => {
    stopHolding();
    if (hasLostItems(readable)) throw readByOthers(name, 'iterator');
    return readNodeStream(out, readable);
  });
}

// Not through its async iterator, whose `return` would wait for a pending read.
function readNodeStream<T>(out: Outlet<T>, readable: NodeReadable<T>): Behaviour {
  const { name } = out;
  let ending: Ending | undefined;
  let run = 0;
  let robbed = false;
  const wake = (): void => out.drain();
  const onEnd = (): void => end(wasReset(readable) ? failure(prematureClose(name)) : COMPLETED);
  const onClose = (): void =>
    readable.readableEnded ? onEnd() : end(failure(readable.errored ?? prematureClose(name)));

  function end(how: Ending): void {
    ending ??= how;
    wake();
  }

  const { read, stopWatching } = watchReads(readable, () => {
    robbed = true;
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
    return robbed ? undefined : letGo(out, readable);
  });

  return {
    pull() {
      // What the stream had buffered when it failed can still be read.
      let item: T | null | undefined;
      while (out.ready && !robbed && run < LONGEST_RUN && (item = read.call(readable)) !== null) {
        // Node queues a callback for each read, so a stream that never runs dry would fill the memory with them.
        if (++run === LONGEST_RUN) macrotask.schedule(() => ((run = 0), wake()));
        out.push(item);
      }
      if (ending === undefined || out.closed || (!robbed && item !== null && readable.readableLength > 0)) return;
      const due = ending;
      ending = COMPLETED;
      out.end(due);
    },
  };
}

function letGo(out: Outlet<unknown>, readable: NodeReadable<unknown>): Promise<void> | undefined {
  // A request has yet to be answered.
  if (isRequest(readable)) return void readable.resume();
  if (readable.closed) return undefined;
  if (!readable.readableEnded) return closeNodeStream(out, readable);
  // Right after `end` a stream destroys itself, unless it is a socket that may still be writing.
  return Promise.resolve().then(() => (readable.destroyed ? closeNodeStream(out, readable) : undefined));
}
