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
  explain = (cause: unknown): unknown => cause,
): Source<R> {
  return operator<T, R>(name, source, (out, upstream) => {
    out.traits = { endsWithInput: true };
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
        // After a plain return the generator would take the data for complete.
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
        // Nobody wants the item any more, so the failure to make it is not reported.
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
