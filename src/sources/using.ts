import type { Outlet } from '../kit/outlet.js';
import { producer } from '../kit/producer.js';
import { proceed } from '../kit/promises.js';
import type { Source } from '../kit/source.js';
import { Switcher } from '../kit/switcher.js';
import { isPromiseLike, type Awaitable } from '../protocol/promises.js';
import { defer } from './defer.js';
import type { FlowableInput } from './input.js';

export function using<R, T>(
  name: string,
  acquire: () => Awaitable<R>,
  use: (resource: R) => FlowableInput<T>,
  release: (resource: R, out: Outlet<T>) => unknown,
): Source<T> {
  return producer<T>(name, (out) => {
    out.traits = { endsWithInput: true };
    const switcher = new Switcher(out);
    let acquired = false;

    function run(resource: R): void {
      acquired = true;
      out.onRelease(() => release(resource, out));
      switcher.switchTo(defer(name, () => use(resource)));
    }

    function start(): void {
      const result = acquire();
      if (!isPromiseLike(result)) return run(result);
      const resource = Promise.resolve(result);
      proceed(out, resource, run);
      // A resource that comes after the end is released then, and that is part of the end.
      out.onClose(() => acquired || out.cleanups.unlessStuck(resource));
    }

    return { start, request: switcher.request };
  });
}
