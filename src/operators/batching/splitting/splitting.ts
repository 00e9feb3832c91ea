import type { OperatorBehaviour } from '../../../kit/operator.js';
import { producer } from '../../../kit/producer.js';
import type { Source } from '../../../kit/source.js';
import { Splitter, type SplitPlan } from './splitter.js';

/** A stream of windows or groups. `setup` says which of them each item goes into. */
export function splitting<T, R>(
  name: string,
  source: Source<T>,
  plan: SplitPlan<T>,
  setup: (splitter: Splitter<T, R>) => OperatorBehaviour<T>,
): Source<R> {
  return producer<R>(name, (out) => {
    const splitter = new Splitter(out, plan);
    const { scope, upstream } = splitter;
    const { start, pull, next, complete } = setup(splitter);
    return {
      start() {
        splitter.supply();
        if (start !== undefined) scope.attempt(start);
        scope.attach(source, upstream, {
          next(item) {
            next(item);
            if (upstream.outstanding === 0 || out.closed) splitter.supply();
          },
          complete,
        });
      },
      pull() {
        splitter.send();
        pull?.();
        splitter.supply();
      },
      cancel: () => splitter.reconsider(),
    };
  });
}
