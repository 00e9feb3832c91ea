import { Operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { NoSuchElementError, TooManyElementsError } from '../../protocol/errors.js';

// Single, Maybe and Completable are Flowable's operators behind one of these. They run the source without
// waiting for demand and give its item only once it has completed, so success is one event, as with a promise.

/** The source's only item. If there is none, `whenEmpty` supplies it, and without that the result is empty. */
function only<T>(name: string, source: Source<T>, whenEmpty?: () => T): Source<T> {
  return new Operator<T, T>(
    name,
    source,
    (out, upstream) => {
      let found = false;
      let result: T;
      upstream.request(Infinity);
      return {
        next(item) {
          if (found) throw new TooManyElementsError(`${name}: the stream has more than one item.`);
          found = true;
          result = item;
        },
        complete() {
          if (found) out.push(result);
          else if (whenEmpty !== undefined) out.push(whenEmpty());
          out.complete();
        },
      };
    },
    whenEmpty === undefined ? 'atMostOne' : 'one',
  );
}

export function exactlyOne<T>(source: Source<T>, name = source.name): Source<T> {
  if (source.cardinality === 'one') return source;
  return only(name, source, () => {
    throw new NoSuchElementError(`${name}: the stream ended without the item that was required.`);
  });
}

export function oneOr<T, D>(name: string, source: Source<T>, fallback: D): Source<T | D> {
  return only<T | D>(name, source, () => fallback);
}

export function atMostOne<T>(source: Source<T>, name = source.name): Source<T> {
  return source.cardinality === 'any' ? only(name, source) : source;
}

export function noItems(source: Source<unknown>): Source<never> {
  if (source.cardinality === 'none') return source as Source<never>;
  return new Operator<unknown, never>(
    source.name,
    source,
    (_out, upstream) => {
      upstream.request(Infinity);
      return { next() {} };
    },
    'none',
  );
}
