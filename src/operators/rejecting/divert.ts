import { failure, type Ending } from '../../kit/ending.js';
import { DEFAULT_PREFETCH } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { bothErrors } from '../../protocol/errors.js';
import { Rejected } from './rejection.js';
import { SideStream, type RejectsReader } from './side-stream.js';

/**
 * Takes each `Rejected` out of a stream, and gives it to the side stream that `rejects` reads. It holds no item of the
 * main stream, which ends only when the side stream has.
 */
export function divert<T>(name: string, source: Source<T | Rejected>, rejects: RejectsReader): Source<T> {
  return operator<T | Rejected, T>(name, source, (out, upstream) => {
    const side = new SideStream(out);
    return {
      start: () => side.open(rejects),
      pull() {
        if (upstream.ending !== undefined) side.close();
        if (side.ended && (side.failed || upstream.ending !== undefined))
          out.end(combinedEnding(upstream.takeEnding(), side.takeEnding()));
        // Any item that is asked for may turn out to be a reject.
        else if (upstream.outstanding === 0) upstream.requestUpTo(Math.min(out.demand, DEFAULT_PREFETCH - side.held));
      },
      next(item) {
        if (item instanceof Rejected) side.add(item);
        else out.push(item);
        if (upstream.outstanding === 0) out.drain();
      },
      ended: () => out.drain(),
    };
  });
}

function combinedEnding(main: Ending, side: Ending): Ending {
  if (!main.failed) return side;
  return side.failed && side.error !== main.error ? failure(bothErrors(main.error, side.error)) : main;
}
