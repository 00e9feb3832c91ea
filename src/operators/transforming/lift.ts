import { trust } from '../../kit/foreign.js';
import { subscribeWrapped, type Source } from '../../kit/source.js';
import type { Subscriber } from '../../protocol/interfaces.js';

/** Puts a user's Subscriber into the pipeline, with the rules checked on both sides of it. */
export function lift<T, R>(source: Source<T>, wrap: (downstream: Subscriber<R>) => Subscriber<T>): Source<R> {
  return trust('lift', { subscribe: (downstream) => subscribeWrapped(source, wrap(downstream), downstream) });
}
