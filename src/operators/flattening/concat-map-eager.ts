import { Failures } from '../../kit/failures.js';
import { Inlet } from '../../kit/inlet.js';
import { operator } from '../../kit/operator.js';
import { Queue } from '../../kit/queue.js';
import type { Source } from '../../kit/source.js';
import type { Branch } from '../batching/branch.js';
import { branchOf, DEFAULT_CONCURRENCY, flattenedBy } from '../batching/splitting.js';
import { innerOf } from './inner.js';
import type { FlatMapper, MergeOptions } from './options.js';

export function concatMapEager<T, R>(
  name: string,
  source: Source<T>,
  fn: FlatMapper<T, R>,
  options: MergeOptions,
): Source<R> {
  const { concurrency = DEFAULT_CONCURRENCY, prefetch, delayError } = options;
  return operator<T, R>(name, flattenedBy(source, name, concurrency), (out, upstream) => {
    const inners = new Queue<Inlet<R>>();
    const branches = new Queue<Branch<unknown> | undefined>();
    const failures = new Failures(out, delayError);
    let index = 0;
    upstream.request(concurrency);
    return {
      next(item) {
        const inner = innerOf(out, item, fn(item, index++));
        const inlet = new Inlet<R>(out, { prefetch, failFast: !delayError });
        const branch = branchOf(item);
        if (branch !== undefined) branch.stuck = () => inlet.paused && branches.peek()?.starving === true;
        inners.push(inlet);
        branches.push(branch);
        inlet.connect(inner);
      },
      complete: () => out.drain(),
      error(error) {
        failures.add(error);
        out.drain();
      },
      pull() {
        while (inners.size > 0) {
          const inner = inners.peek();
          while (inner.hasNext() && out.ready) out.push(inner.next());
          if (!inner.exhausted) return;
          branches.shift();
          const { failed, error } = inners.shift().takeEnding();
          if (failed) failures.add(error);
          upstream.request(1);
        }
        if (upstream.closed) failures.finish();
      },
    };
  });
}
