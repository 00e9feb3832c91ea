import { Consumer, type SignalOptions } from '../kit/consumer.js';
import type { Source } from '../kit/source.js';

/** Resolves with the last item, or `undefined`, when the source completes. */
export function toPromise<T>(source: Source<T>, options: SignalOptions): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const consumer = new Consumer<T>(options, reject);
    let last: T | undefined;
    consumer.drain(
      source,
      (item) => void (last = item),
      ({ failed, error }) => (failed ? reject(error) : resolve(last)),
    );
  });
}
