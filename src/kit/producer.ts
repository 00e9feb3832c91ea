import { Outlet, type Behaviour } from './outlet.js';
import { Source, type Sink } from './source.js';
import type { Temperature } from './temperature.js';

class Producer<T> extends Source<T> {
  constructor(
    readonly name: string,
    private readonly setup: (out: Outlet<T>) => Behaviour | void,
    private readonly known: Temperature,
  ) {
    super();
  }

  override get temperature(): Temperature {
    return this.known;
  }

  attach(sink: Sink<T>): void {
    const out = new Outlet(this.name, sink);
    out.open();
    if (out.closed) return;
    try {
      out.begin(this.setup(out) ?? undefined);
    } catch (error) {
      out.error(error);
    }
  }
}

/**
 * Makes a source, or an operator that chooses its own upstreams. `setup` runs for each subscriber.
 *
 * @example
 * const ones = producer<number>('ones', (out) => ({
 *   pull() {
 *     while (out.ready) out.push(1);
 *   },
 * }));
 */
export function producer<T>(name: string, setup: (out: Outlet<T>) => Behaviour | void): Source<T>;
/** @internal */
export function producer<T>(name: string, setup: (out: Outlet<T>) => Behaviour | void, is: Temperature): Source<T>;
export function producer<T>(
  name: string,
  setup: (out: Outlet<T>) => Behaviour | void,
  is: Temperature = 'unknown',
): Source<T> {
  return new Producer(name, setup, is);
}
