import { byRows, type Pairs } from '../../fusion/pairs.js';
import { Sequence } from '../../kit/sequence.js';
import type { Source } from '../../kit/source.js';
import { toSource } from '../../sources/input.js';
import { EMPTY, failing } from '../../sources/simple.js';
import { concatMap } from '../flattening/concat-map.js';
import { flatMap } from '../flattening/flat-map.js';
import type { FlatMapper, MergeOptions } from '../flattening/options.js';
import { onErrorResume, switchIfEmpty } from '../recovering/fallbacks.js';
import { map } from '../transforming/stages.js';

export function sparseProduct<A, B>(source: Source<A>, fn: FlatMapper<A, B>, options: MergeOptions): Pairs<A, B> {
  const name = 'sparseProduct';
  if ((options.concurrency ?? 1) === 1) {
    return byRows(name, (row) => concatMap(name, source, (first, index) => fn((row.state = first), index), options));
  }
  const rowOf: FlatMapper<A, [A, B]> = (first, index) =>
    map(name, toSource(name, fn(first, index)), (second): [A, B] => [first, second]);
  return flatMap(name, source, rowOf, options);
}

/** The error that ends a product with an empty second stream, which would read an endless first one for nothing. */
const NO_COLUMNS = {};

const usedUp = (): Error =>
  new Error('product: the second stream was empty when it was run again for a new row. Wrap it in defer, or cache it.');

export function product<A, B>(firsts: Source<A>, seconds: Source<B>): Pairs<A, B> {
  const name = 'product';
  const columns = (index: number): Source<B> =>
    seconds instanceof Sequence && seconds.length > 0
      ? seconds
      : switchIfEmpty(name, seconds, failing(index === 0 ? NO_COLUMNS : usedUp));
  return byRows(name, (row) => {
    const cells = concatMap(name, firsts, (first, index) => ((row.state = first), columns(index)));
    return onErrorResume(name, cells, () => EMPTY, { when: (error) => error === NO_COLUMNS });
  });
}
