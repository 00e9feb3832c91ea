import { Consumer, type SignalOptions } from '../kit/consumer.js';
import { reportLost } from '../kit/ending.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { disposable } from '../protocol/disposable.js';
import { COMPLETED, failure, type Ending } from '../protocol/ending.js';
import { cleanUp, raiseUncaught } from '../protocol/hooks.js';
import type { Disposable } from '../protocol/interfaces.js';
import { ignore } from '../protocol/promises.js';

export interface Callbacks<T> {
  onNext?(item: T): void;
  /** Without it, an error is raised as uncaught. It also gets what `onNext` throws. */
  onError?(error: unknown): void;
  onComplete?(): void;
}

const SPELLINGS = { next: 'onNext', onSuccess: 'onNext', error: 'onError', complete: 'onComplete' };

/** Checks what `subscribe` was given. Other libraries' names are refused, since they would never be called. */
export function toCallbacks<C extends object>(given: C | ((...args: never[]) => void) | undefined): C {
  if (given === undefined) return {} as C;
  if (typeof given === 'function') return { onNext: given } as C;
  if (typeof given !== 'object' || given === null) {
    check.refuse('subscribe', 'the subscriber', 'a Subscriber, a function or an object of callbacks (rule 1.9)', given);
  }
  const callbacks = given as Record<string, unknown>;
  for (const [theirs, ours] of Object.entries(SPELLINGS)) {
    if (callbacks[ours] !== undefined) check.callback('subscribe', callbacks[ours], ours);
    else if (typeof callbacks[theirs] === 'function') throw new TypeError(`subscribe: rename ${theirs} to ${ours}.`);
  }
  return given;
}

export function subscribeCallbacks<T>(source: Source<T>, callbacks: Callbacks<T>, options: SignalOptions): Disposable {
  const handle = disposable();
  const consumer = new Consumer<T>(options, () => handle.dispose(), false);
  handle.onDispose = consumer.finish.bind(consumer, COMPLETED, reportLost);

  function fail({ error }: Ending): void {
    if (callbacks.onError === undefined) raiseUncaught(error);
    else cleanUp(() => callbacks.onError!(error));
  }

  consumer.start(source, Infinity, {
    next: callbacks.onNext?.bind(callbacks) ?? ignore,
    error(error) {
      handle.disposed = true;
      consumer.finish(failure(error), fail);
    },
    complete() {
      handle.dispose();
      if (callbacks.onComplete !== undefined) cleanUp(() => callbacks.onComplete!());
    },
  });
  return handle;
}
