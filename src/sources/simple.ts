import { producer } from '../kit/producer.js';
import { reduceOnPromise } from '../kit/reducers.js';
import { Scalar, Sequence } from '../kit/sequence.js';
import type { Source } from '../kit/source.js';
import { present } from '../protocol/checks.js';
import { nullItem } from '../protocol/errors.js';

export const EMPTY: Source<never> = new Scalar('empty', []);
export const NEVER: Source<never> = producer('never', () => {}, 'cold');

/** Takes over `items`, which nobody else may change. */
export function just<T>(name: string, items: readonly T[]): Source<T> {
  for (let at = 0; at < items.length; at++) if (items[at] === null) throw nullItem(name);
  return items.length > 1 ? new Sequence(name, items) : new Scalar(name, items);
}

export function range(first: number, count: number, step: number): Source<number> {
  return new Sequence('range', undefined, count, first, step);
}

export function iterate<T>(first: T, next: (previous: T) => T): Source<T> {
  return producer<T>(
    'iterate',
    (out) => {
      let started = false;
      let item = first;
      return {
        pull() {
          while (out.ready) {
            if (started) item = item instanceof Promise ? (reduceOnPromise('iterate', next, item) as T) : next(item);
            started = true;
            out.push(item);
          }
        },
      };
    },
    'cold',
  );
}

/** Fails at once. A function stands for the error that it returns, made anew for each subscriber. */
export function failing(error: unknown): Source<never> {
  present('error', error, 'the error');
  return producer('error', (out) => out.error(typeof error === 'function' ? error() : error), 'cold');
}
