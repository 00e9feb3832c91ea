import { finished, type Writable } from 'node:stream';
import { Burst } from '../../kit/burst.js';
import { COMPLETED, failure, type Ending } from '../../kit/ending.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { describe } from '../../protocol/errors.js';
import { prematureClose } from '../../sources/readables/closing.js';

/** Node takes a falsy error for none. */
export function asNodeError(error: unknown): Error {
  return (error || new Error(`A stream failed with ${describe(error)}.`)) as Error;
}

/** What becomes of a destination. */
export interface Disposal {
  /** Whether to end it when the source completes. */
  end: boolean;
  /** Called when the write has been cut short: with the error, or with nothing after a cancel. The run awaits it. */
  abandon(out: Outlet<never>, error?: Error): unknown;
}

export function writeTo(name: string, destination: Writable, items: Source<unknown>, how: Disposal): Source<never> {
  return producer<never>(name, (out) => {
    const link = out.link<unknown>();
    let outcome: Ending | undefined;
    let endCalled = false;
    let full = destination.writableNeedDrain;
    const burst = new Burst(out, () => out.drain());

    function conclude(result: Ending): void {
      if (!out.closed) out.attempt(() => out.end((outcome = result)));
    }

    // A destination that drains on microtasks would otherwise keep the event loop from turning.
    function onDrain(): void {
      full = false;
      burst.end();
    }

    function afterWrite(error?: Error | null): void {
      if (!error && link.ending !== undefined) out.drain();
    }

    const stopWatching = finished(destination, { readable: false }, (error) =>
      conclude(error ? failure(error) : endCalled ? COMPLETED : failure(prematureClose(name))),
    );
    destination.on('drain', onDrain);
    out.onRelease(() => {
      destination.off('drain', onDrain);
      if (!how.end) stopWatching();
      if (outcome === undefined) return how.abandon(out);
      return outcome.failed && how.abandon(out, asNodeError(outcome.error));
    });

    return {
      start: () =>
        out.attach(items, link, {
          next(item) {
            if (!destination.write(item, afterWrite)) full = true;
            else if (!burst.count()) link.request(1);
          },
          ended: () => out.drain(),
        }),
      pull() {
        const { ending } = link;
        if (destination.destroyed || endCalled) return;
        if (ending === undefined) return full || burst.over || link.requestUpTo(1);
        if (how.end && !ending.failed) {
          endCalled = true;
          destination.end();
        } else if (!destination.writableLength && !destination.errored) conclude(link.takeEnding());
      },
    };
  });
}
