import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { AbortError } from '../../protocol/errors.js';
import { pullAsync } from '../../sources/iterables.js';

/**
 * Runs a generator between a source and its subscriber, one item at a time on both sides. The generator's own failures
 * go through `explain`; the source's go on as they are.
 */
export function throughGenerator<T, R>(
  name: string,
  source: Source<T>,
  transform: (input: AsyncIterable<T>) => AsyncGenerator<R>,
  explain: (cause: unknown) => unknown = (cause) => cause,
): Source<R> {
  return operator<T, R>(name, source, (out, upstream) => {
    let wake: ((item?: T) => void) | undefined;
    let sourceError: unknown;
    upstream.forSignals();

    async function* input(): AsyncGenerator<T> {
      try {
        while (!upstream.closed) {
          const item = await new Promise<T | undefined>((resolve) => {
            wake = resolve;
            upstream.request(1);
          });
          if (item !== undefined) yield item;
        }
        // Not a mere end, which the generator would take for that of the data.
        if (out.closed) throw new AbortError('The stream no longer needs these bytes.');
        const ending = upstream.takeEnding();
        if (ending.failed) throw (sourceError = ending.error);
      } finally {
        upstream.cancel();
      }
    }

    const output = transform(input());

    async function next(): Promise<IteratorResult<R>> {
      try {
        return await output.next();
      } catch (error) {
        if (error === sourceError) throw error;
        // A failure met on the way to an item that is no longer wanted is news to nobody.
        if (out.closed) return { done: true, value: undefined };
        throw explain(error);
      }
    }

    function close(): Promise<unknown> {
      wake?.();
      return output.return(undefined);
    }

    let untouched = true;
    return {
      ...pullAsync(out, next, close),
      next(item) {
        untouched = false;
        wake!(item);
      },
      ended: () => (untouched && upstream.ending!.failed ? out.end(upstream.takeEnding()) : wake?.()),
    };
  });
}
