import { finished, type Writable } from 'node:stream';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { COMPLETED, failure, type Ending } from '../../protocol/ending.js';
import { describe } from '../../protocol/errors.js';
import { prematureClose } from '../../sources/readables/closing.js';
import { LONGEST_RUN } from '../../sources/readables/node.js';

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
    let run = 0;
    let turn: NodeJS.Immediate | undefined;

    function conclude(result: Ending): void {
      if (!out.closed) out.attempt(() => out.end((outcome = result)));
    }

    // A destination that takes everything at once would otherwise keep the event loop from turning.
    function resumeSoon(): void {
      full = true;
      turn ??= setImmediate(() => {
        turn = undefined;
        full = false;
        run = 0;
        out.drain();
      });
    }

    function afterWrite(error?: Error | null): void {
      if (!error && link.ending !== undefined) out.drain();
    }

    const stopWatching = finished(destination, { readable: false }, (error) =>
      conclude(error ? failure(error) : endCalled ? COMPLETED : failure(prematureClose(name))),
    );
    destination.on('drain', resumeSoon);
    out.onRelease(() => {
      clearImmediate(turn);
      destination.off('drain', resumeSoon);
      if (!how.end) stopWatching();
      if (outcome === undefined) return how.abandon(out);
      return outcome.failed && how.abandon(out, asNodeError(outcome.error));
    });

    return {
      start: () =>
        out.attach(items, link, {
          next(item) {
            if (!destination.write(item, afterWrite)) full = true;
            else if (++run === LONGEST_RUN) resumeSoon();
            else link.request(1);
          },
          ended: () => out.drain(),
        }),
      pull() {
        const { ending } = link;
        if (destination.destroyed || endCalled) return;
        if (ending === undefined) return full || link.requestUpTo(1);
        if (how.end && !ending.failed) {
          endCalled = true;
          destination.end();
        } else if (!destination.writableLength && !destination.errored) conclude(link.takeEnding());
      },
    };
  });
}
