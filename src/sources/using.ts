import { bothErrors } from '../kit/link.js';
import { COMPLETED, failure, type Ending } from '../kit/ending.js';
import { producer } from '../kit/producer.js';
import { isPromiseLike, proceed, type Awaitable } from '../kit/promises.js';
import type { Source } from '../kit/source.js';
import { Switcher } from '../kit/switcher.js';
import { callback } from '../protocol/checks.js';
import { defer } from './defer.js';
import type { FlowableInput } from './input.js';

export function using<R, T>(
  name: string,
  acquire: () => Awaitable<R>,
  use: (resource: R) => FlowableInput<T>,
  release: (resource: R) => unknown,
): Source<T> {
  callback(name, acquire, 'acquire');
  callback(name, use, 'use');
  callback(name, release, 'release');
  return producer<T>(name, (out) => {
    const switcher = new Switcher(out);

    function run(resource: R): void {
      let released = false;

      function releaseThenEnd(ending: Ending): void {
        released = true;
        const fail = (error: unknown): void => out.error(ending.failed ? bothErrors(ending.error, error) : error);
        try {
          const result = release(resource);
          if (isPromiseLike(result)) result.then(() => out.end(ending), fail);
          else out.end(ending);
        } catch (error) {
          fail(error);
        }
      }

      out.onRelease(() => released || release(resource));
      switcher.switchTo(
        defer(name, () => use(resource)),
        { complete: () => releaseThenEnd(COMPLETED), error: (error) => releaseThenEnd(failure(error)) },
      );
    }

    return { start: () => proceed(out, acquire(), run), request: switcher.request };
  });
}
