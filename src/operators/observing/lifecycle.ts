import { watchResult } from '../../kit/callbacks.js';
import { operator } from '../../kit/operator.js';
import type { Source } from '../../kit/source.js';
import { cleanUp } from '../../protocol/hooks.js';
import { defer } from '../../sources/defer.js';

/** Callbacks for a stream's signals. Those that run after the stream is over report their errors to the hook. */
export interface Watcher<T> {
  subscribe?(): unknown;
  request?(n: number): unknown;
  cancel?(): unknown;
  next?(item: T): unknown;
  afterNext?(item: T): unknown;
  error?(error: unknown): unknown;
  complete?(): unknown;
  afterTerminate?(): unknown;
  afterCancel?(): unknown;
}

export function watch<T>(name: string, source: Source<T>, watcher: Watcher<T>): Source<T> {
  const { subscribe, request, cancel, next, afterNext, error, complete, afterTerminate, afterCancel } = watcher;
  return operator<T, T>(name, source, (out, upstream) => {
    out.traits = { endsWithInput: true };
    return {
      opening: subscribe && (() => watchResult(out, subscribe())),
      request(n) {
        watchResult(out, request?.(n));
        upstream.request(n);
      },
      cancel() {
        if (cancel !== undefined) cleanUp(cancel);
        upstream.cancel();
        return afterCancel?.();
      },
      next(item) {
        watchResult(out, next?.(item));
        out.push(item);
        if (afterNext !== undefined) out.attempt(() => watchResult(out, afterNext(item)));
      },
      error(cause) {
        watchResult(out, error?.(cause));
        out.error(cause);
        if (afterTerminate !== undefined) cleanUp(afterTerminate);
      },
      complete() {
        watchResult(out, complete?.());
        out.complete();
        if (afterTerminate !== undefined) cleanUp(afterTerminate);
      },
    };
  });
}

/** Calls `fn` with the only item once the stream has completed, which is when a Single or a Maybe passes it on. */
export function afterSuccess<T>(source: Source<T>, fn: (item: T) => unknown): Source<T> {
  return defer('doAfterSuccess', () => {
    const items: T[] = [];
    const afterTerminate = (): unknown => items.length > 0 && fn(items[0]);
    return watch('doAfterSuccess', source, { next: (item) => items.push(item), afterTerminate });
  });
}

export interface LogOptions {
  /** Gets a text, and after it the item or error if there is one. Default: the console. */
  logger?: (text: string, ...values: unknown[]) => void;
}

// The label must not be taken for a format string.
const toConsole = (text: string, ...values: unknown[]): void => console.log('%s', text, ...values);

export function log<T>(source: Source<T>, label: string, { logger = toConsole }: LogOptions): Source<T> {
  const line =
    (signal: string) =>
    (...values: unknown[]): unknown =>
      logger(`[${label}] ${signal}`, ...values);
  return watch('log', source, {
    subscribe: line('onSubscribe'),
    request: line('request'),
    cancel: line('cancel'),
    next: line('onNext'),
    error: line('onError'),
    complete: line('onComplete'),
  });
}
