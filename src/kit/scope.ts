import { COMPLETED, failure, type Ending } from './ending.js';
import { Outlet } from './outlet.js';
import type { Sink } from './sink.js';

/** An outlet with no subscriber: it owns links, timers and a queue, and tells `onEnd` how it was ended. */
export function scope<T>(
  name: string,
  { run, onDiscard, depth, downstream }: Pick<Sink<T>, 'run' | 'onDiscard' | 'depth' | 'downstream'>,
  onEnd: (ending: Ending) => void,
): Outlet<T> {
  return new Outlet(name, {
    run,
    onDiscard,
    depth,
    downstream,
    onSubscribe() {},
    onNext() {},
    onError: (error) => onEnd(failure(error)),
    onComplete: () => onEnd(COMPLETED),
  });
}
