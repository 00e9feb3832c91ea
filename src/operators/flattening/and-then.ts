import { operator } from '../../kit/operator.js';
import { isAwaited } from '../../kit/pauses.js';
import { Sequence } from '../../kit/sequence.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import { callback } from '../../protocol/checks.js';
import type { FlowableInput } from '../../sources/input.js';
import { innerOf } from './inner.js';

/** `concatMap` for a source of at most one item, which needs no queue. */
export function andThen<T, R>(name: string, source: Source<T>, fn: (item: T) => FlowableInput<R>): Source<R> {
  callback(name, fn);
  return operator<T, R>(name, source, (out, upstream) => {
    let switcher: Switcher<R> | undefined;
    let empty = true;
    out.traits = { endsWithInput: true };
    if (isAwaited(out)) out.traits.upcoming = () => (empty ? 'unknown' : 'cold');
    upstream.request(Infinity);
    return {
      request: () => switcher?.request(),
      next(item) {
        empty = false;
        const inner = innerOf(out, item, fn(item));
        if (inner instanceof Sequence && inner.pushAll(out)) out.complete();
        else (switcher = new Switcher(out)).switchTo(inner);
      },
      complete: () => void (empty && out.complete()),
    };
  });
}
