import { overflowing, type OverflowOptions } from '../kit/overflow.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import { cleanUp } from '../protocol/hooks.js';

export interface Observer<T> {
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

type Teardown = (() => void) | { unsubscribe(): void; add?(teardown: () => void): void };

/** How to get the input's Observable, if it has one. */
export function observableOf<T>(input: object): (() => ObservableLike<T>) | undefined {
  // A stream from another copy of this library has one too, but keeps its backpressure as a Publisher.
  if ('toFlowable' in input) return undefined;
  const methods = input as Record<PropertyKey, unknown>;
  // Libraries that loaded before the symbol was defined use the string.
  const method = methods[Symbol.observable ?? '@@observable'] ?? methods['@@observable'];
  return typeof method === 'function' ? () => method.call(input) as ObservableLike<T> : undefined;
}

export function fromObservable<T>(name: string, get: () => ObservableLike<T>, options: OverflowOptions<T>): Source<T> {
  return producer<T>(
    name,
    (out) => {
      const teardowns = new Set<Teardown>();
      const run = (teardown: Teardown): void =>
        cleanUp(() => (typeof teardown === 'function' ? teardown() : teardown.unsubscribe()));

      // RxJS takes an observer that is also a subscription for its own subscriber. Only so can an Observable be
      // stopped while it is still emitting from inside `subscribe`.
      const observer = {
        closed: false,
        next: overflowing(out, options),
        error: (error: unknown) => out.error(error),
        complete: () => out.complete(),
        unsubscribe: () => out.complete(),
        remove: (teardown: Teardown) => void teardowns.delete(teardown),
        add(teardown: Teardown | undefined): void {
          if (!teardown || teardown === observer) return;
          if (observer.closed) return run(teardown);
          teardowns.add(teardown);
          if (typeof teardown === 'object') teardown.add?.(() => observer.remove(teardown));
        },
      };
      out.onClose(() => {
        observer.closed = true;
        teardowns.forEach(run);
      });
      observer.add(get().subscribe(observer));
    },
    'hot',
  );
}
