import { COMPLETED, failure, type Ending } from '../kit/ending.js';
import type { Source } from '../kit/source.js';
import { Consumer, type SignalOptions } from './consume.js';

/** Resolves with the last item, or `undefined`, when the source completes. */
export function toPromise<T>(source: Source<T>, { signal }: SignalOptions): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const consumer = new Consumer<T>(signal, reject);
    let last: T | undefined;
    const settle = ({ failed, error }: Ending): void => (failed ? reject(error) : resolve(last));
    consumer.start(source, Infinity, {
      next: (item) => void (last = item),
      error: (error) => consumer.finish(failure(error), settle),
      complete: () => consumer.finish(COMPLETED, settle),
    });
  });
}
