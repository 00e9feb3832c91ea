import { immediate } from '../../kit/callbacks.js';
import { SOURCE } from '../../kit/source.js';
import { same, type Predicate } from '../../operators/filtering/filter.js';
import { take } from '../../operators/filtering/take.js';
import { elementAt, lastElement, search } from '../../operators/folding/search.js';
import { atMostOne, exactlyOne, oneOr } from '../../operators/folding/settle.js';
import * as check from '../../protocol/checks.js';
import { given } from '../arguments.js';
import { Completable, Maybe, Single } from '../index.js';
import { Pacing } from './pacing.js';

/** `Flowable`'s methods for picking one item, or answering a question about them. Each cancels once it knows. */
export abstract class Picking<T> extends Pacing<T> {
  /**
   * The first item, or `fallback` if there is none.
   * @example Flowable.empty().first(0); // → 0
   * @remarks Requests one item.
   */
  first<D>(...args: [fallback: D]): Single<T | D> {
    return new Single(oneOr('first', take('first', this[SOURCE], 1), fallbackOf('first', args)));
  }

  /**
   * The first item, if there is one.
   * @example Flowable.range(1).firstElement(); // → 1
   * @remarks Requests one item.
   */
  firstElement(): Maybe<T> {
    return new Maybe(take('firstElement', this[SOURCE], 1));
  }

  /**
   * The first item, which must exist.
   * @example Flowable.empty().firstOrError(); // → NoSuchElementError
   * @remarks Requests one item.
   */
  firstOrError(): Single<T> {
    return new Single(take('firstOrError', this[SOURCE], 1));
  }

  /**
   * The last item, or `fallback` if there is none.
   * @example Flowable.range(1, 3).last(0); // → 3
   * @remarks Requests without bound, and holds one item.
   */
  last<D>(...args: [fallback: D]): Single<T | D> {
    return new Single(oneOr('last', lastElement('last', this[SOURCE]), fallbackOf('last', args)));
  }

  /**
   * The last item, if there is one.
   * @example Flowable.range(1, 3).lastElement(); // → 3
   * @remarks Requests without bound, and holds one item.
   */
  lastElement(): Maybe<T> {
    return new Maybe(lastElement('lastElement', this[SOURCE]));
  }

  /**
   * The last item, which must exist.
   * @example Flowable.range(1, 3).lastOrError(); // → 3
   * @remarks Requests without bound, and holds one item.
   */
  lastOrError(): Single<T> {
    return new Single(lastElement('lastOrError', this[SOURCE]));
  }

  /**
   * The only item, or `fallback` if there is none.
   * @example Flowable.just(1, 2).single(0); // → TooManyElementsError
   * @remarks Reads up to a second item, and holds one.
   */
  single<D>(...args: [fallback: D]): Single<T | D> {
    return new Single(oneOr('single', this[SOURCE], fallbackOf('single', args)));
  }

  /**
   * The only item, if there is one.
   * @example Flowable.just(1).singleElement(); // → 1
   * @remarks Reads up to a second item, and holds one.
   */
  singleElement(): Maybe<T> {
    return new Maybe(atMostOne(this[SOURCE], 'singleElement'));
  }

  /**
   * The only item, which must exist.
   * @example Flowable.just(1).singleOrError(); // → 1
   * @remarks Reads up to a second item, and holds one.
   */
  singleOrError(): Single<T> {
    return new Single(exactlyOne(this[SOURCE], 'singleOrError'));
  }

  /**
   * The item at `index`, counting from 0, if there is one.
   * @example Flowable.just('a', 'b').elementAt(1); // → 'b'
   * @remarks Requests one item at a time, up to that one.
   */
  elementAt(index: number): Maybe<T> {
    return new Maybe(elementAt('elementAt', this[SOURCE], check.index('elementAt', index)));
  }

  /**
   * The item at `index`, counting from 0, which must exist.
   * @example Flowable.just('a', 'b').elementAtOrError(2); // → NoSuchElementError
   * @remarks Requests one item at a time, up to that one.
   */
  elementAtOrError(index: number): Single<T> {
    return new Single(elementAt('elementAtOrError', this[SOURCE], check.index('elementAtOrError', index)));
  }

  /**
   * Only how the stream ends.
   * @example Flowable.range(1, 3).ignoreElements(); // → nothing
   * @remarks Requests without bound.
   */
  ignoreElements(): Completable {
    return new Completable(this[SOURCE]);
  }

  /**
   * Whether every item passes the test.
   * @example Flowable.range(1).all((n) => n < 3); // → false
   * @remarks Requests one item at a time, until it knows.
   */
  all(test: Predicate<T>): Single<boolean> {
    check.callback('all', test);
    return new Single(
      search('all', this[SOURCE], (item, index) => !immediate('all', 'predicate', test(item, index)), false),
    );
  }

  /**
   * Whether some item passes the test.
   * @example Flowable.range(1).any((n) => n > 3); // → true
   * @remarks Requests one item at a time, until it knows.
   */
  any(test: Predicate<T>): Single<boolean> {
    return new Single(search('any', this[SOURCE], check.callback('any', test), true));
  }

  /**
   * Whether some item is `item`, as `Array.prototype.includes` compares.
   * @example Flowable.range(1, 3).contains(2); // → true
   * @remarks Requests one item at a time, until it knows.
   */
  contains(...args: [item: T]): Single<boolean> {
    const wanted = given('contains', args);
    return new Single(search('contains', this[SOURCE], (item) => same(item, wanted), true));
  }

  /**
   * Whether the stream completes without an item.
   * @example Flowable.empty().isEmpty(); // → true
   * @remarks Requests one item.
   */
  isEmpty(): Single<boolean> {
    return new Single(search('isEmpty', this[SOURCE], () => true, false));
  }
}

function fallbackOf<D>(name: string, args: readonly [D]): D {
  if (args.length > 0 && typeof args[0] !== 'function') return check.item(name, args[0], 'the fallback');
  const others = `${name}Element or ${name}OrError`;
  throw new TypeError(
    `${name}: expected an item to fall back on. To have none, use ${others}; to search, filter first.`,
  );
}
