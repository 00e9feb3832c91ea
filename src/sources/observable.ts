import type { OverflowOptions } from '../kit/overflow.js';
import type { Source } from '../kit/source.js';
import { create } from './create.js';

interface Observer<T> {
  next(item: T): void;
  error(error: unknown): void;
  complete(): void;
}

/** An Observable of RxJS or another library that has `Symbol.observable`. */
export interface ObservableLike<T> {
  subscribe(observer: Observer<T>): { unsubscribe(): void };
  /** Not called: it lets TypeScript infer `T` in spite of RxJS's overloads of `subscribe`. */
  forEach?(next: (item: T) => void): unknown;
}

/** How to get the input's Observable, if it has one. */
export function observableOf<T>(input: object): (() => ObservableLike<T>) | undefined {
  const methods = input as Record<PropertyKey, unknown>;
  // Libraries that loaded before the symbol was defined use the string.
  const method = methods[(Symbol as { observable?: symbol }).observable ?? '@@observable'] ?? methods['@@observable'];
  return typeof method === 'function' ? () => method.call(input) as ObservableLike<T> : undefined;
}

export function fromObservable<T>(name: string, get: () => ObservableLike<T>, options: OverflowOptions<T>): Source<T> {
  return create<T>(name, options, (emitter) => {
    const subscription = get().subscribe({
      next: emitter.onNext,
      error: emitter.onError,
      complete: emitter.onComplete,
    });
    return () => subscription.unsubscribe();
  });
}
