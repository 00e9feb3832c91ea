import { Outlet, type Behaviour } from './outlet.js';
import { Source, type Sink } from './source.js';

class Producer<T> extends Source<T> {
  constructor(
    readonly name: string,
    private readonly setup: (out: Outlet<T>) => Behaviour | void,
  ) {
    super();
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
export function producer<T>(name: string, setup: (out: Outlet<T>) => Behaviour | void): Source<T> {
  return new Producer(name, setup);
}
