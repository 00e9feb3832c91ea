import type { Publisher } from '../protocol/interfaces.js';
import { trust } from './foreign.js';
import type { Handlers, Link } from './link.js';
import { Outlet, type Behaviour } from './outlet.js';
import { Source, type Sink } from './source.js';
import { attachWithin } from './stack-break.js';

/** An operator's answers to both sides. With neither `request` nor `pull`, demand goes upstream as it is. */
export type OperatorBehaviour<T> = Handlers<T> & Behaviour;

export type OperatorSetup<T, R> = (out: Outlet<R>, upstream: Link<T>) => OperatorBehaviour<T>;

class Operator<T, R> extends Source<R> {
  constructor(
    readonly name: string,
    private readonly source: Source<T>,
    private readonly setup: OperatorSetup<T, R>,
  ) {
    super();
  }

  override get temperature(): Source<T>[] {
    return [this.source];
  }

  attach(sink: Sink<R>): void {
    const out = new Outlet(this.name, sink);
    let behaviour: OperatorBehaviour<T>;
    const upstream: Link<T> = out.upstreams.add(() => {
      const passesDemand = !behaviour.request && !behaviour.pull && upstream.outstanding !== Infinity;
      out.open(behaviour);
      out.begin(behaviour, passesDemand ? (n) => upstream.request(n) : behaviour.request);
    });
    try {
      behaviour = this.setup(out, upstream);
    } catch (error) {
      out.open();
      return out.error(error);
    }
    out.upstreams.input = upstream;
    attachWithin(out.depth, this.source, upstream.handleWith(behaviour));
  }
}

/**
 * Makes an operator on one upstream. `setup` runs for each subscriber, before anything is subscribed:
 * it may request from `upstream`, and leaves emitting to the handlers that it returns.
 *
 * @example
 * const twice = <T>(source: Publisher<T>) =>
 *   operator<T, T>('twice', source, (out, upstream) => ({
 *     pull: () => upstream.requestUpTo(Math.ceil(out.demand / 2)),
 *     next(item) {
 *       out.push(item);
 *       out.push(item);
 *     },
 *   }));
 */
export function operator<T, R>(name: string, source: Publisher<T>, setup: OperatorSetup<T, R>): Source<R> {
  return new Operator(name, trust(name, source), setup);
}
