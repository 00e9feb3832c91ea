import { Consumer, type SignalOptions } from '../kit/consumer.js';
import { COMPLETED, failure, reportLost } from '../kit/ending.js';
import type { Handlers } from '../kit/link.js';
import type { Source } from '../kit/source.js';
import * as check from '../protocol/checks.js';
import { disposable } from '../protocol/disposable.js';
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

/** A class, since the first call of each new closure costs a short pipeline as much as several items do. */
class CallbackHandlers<T> implements Handlers<T> {
  readonly handle = disposable();
  readonly next: (item: T) => void;
  private readonly consumer: Consumer<T>;

  constructor(
    private readonly callbacks: Callbacks<T>,
    options: SignalOptions,
  ) {
    this.next = callbacks.onNext?.bind(callbacks) ?? ignore;
    this.consumer = new Consumer<T>(options, options.signal && this.handle.dispose.bind(this.handle), false);
  }

  start(source: Source<T>): void {
    const { consumer, handle } = this;
    consumer.start(source, Infinity, this);
    if (!handle.disposed) handle.onDispose = consumer.finish.bind(consumer, COMPLETED, reportLost);
  }

  error(error: unknown): void {
    const { callbacks } = this;
    this.handle.disposed = true;
    this.consumer.finish(failure(error), (ending) => {
      if (callbacks.onError === undefined) raiseUncaught(ending.error);
      else cleanUp(() => callbacks.onError!(ending.error));
    });
  }

  complete(): void {
    const { callbacks, handle } = this;
    handle.onDispose = undefined;
    handle.disposed = true;
    this.consumer.finish();
    if (callbacks.onComplete !== undefined) cleanUp(callbacks.onComplete.bind(callbacks));
  }
}

export function subscribeCallbacks<T>(source: Source<T>, callbacks: Callbacks<T>, options: SignalOptions): Disposable {
  const handlers = new CallbackHandlers(callbacks, options);
  handlers.start(source);
  return handlers.handle;
}
