import { Consumer } from '../kit/consumer.js';
import { failure, reportLost } from '../kit/ending.js';
import type { Source } from '../kit/source.js';
import { raiseUncaught } from '../protocol/hooks.js';
import type { Observer } from '../sources/observable.js';

declare global {
  // Declared as RxJS declares it. At run time it exists only where a program has defined it.
  interface SymbolConstructor {
    readonly observable: symbol;
  }
}

/** What a library of Observables subscribes to. */
export interface Subscribable<T> {
  subscribe(observer: Partial<Observer<T>> & { readonly closed?: boolean }): { unsubscribe(): void };
}

export function toSubscribable<T>(source: Source<T>): Subscribable<T> {
  return {
    subscribe(observer) {
      const consumer = new Consumer<T>({}, undefined, false);
      consumer.start(source, Infinity, {
        next(item) {
          observer.next?.(item);
          // While items come from inside `subscribe`, this is the observer's only way to say that it has had enough.
          if (observer.closed) consumer.finish();
        },
        error(error) {
          consumer.finish(failure(error), (ending) => ending.error === error || reportLost(ending));
          if (observer.error) observer.error(error);
          else raiseUncaught(error);
        },
        complete() {
          consumer.finish();
          observer.complete?.();
        },
      });
      return { unsubscribe: () => consumer.finish() };
    },
  };
}
