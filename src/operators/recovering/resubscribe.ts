import { immediate } from '../../kit/callbacks.js';
import { errorTest } from '../../kit/error-matcher.js';
import type { Outlet } from '../../kit/outlet.js';
import { producer } from '../../kit/producer.js';
import type { Source } from '../../kit/source.js';
import { Switcher } from '../../kit/switcher.js';
import { Timer } from '../../kit/timer.js';
import * as check from '../../protocol/checks.js';
import { describe } from '../../protocol/errors.js';
import type { TimeOptions } from '../../schedulers/default.js';
import { toSource, type FlowableInput } from '../../sources/input.js';
import type { CatchOptions } from './fallbacks.js';

export interface RetryOptions extends CatchOptions, TimeOptions {
  /** The wait before the first retry, in milliseconds. Default: none. */
  backoff?: number;
  /** Each wait is this many times the one before; 1 keeps it constant. Default: 2. */
  factor?: number;
  /** No wait is longer than this. */
  maxBackoff?: number;
  /** Each wait is shortened by a random part of at most this share, from 0 to 1. Default: 0. */
  jitter?: number;
}

export interface BackoffOptions extends Omit<RetryOptions, 'backoff'> {
  /** The wait before the first retry, or a function that gives each wait. `attempt` counts the failures, from 1. */
  backoff?: number | ((error: unknown, attempt: number) => number);
}

const backoffCheck: check.Check = (operator, value, label) =>
  typeof value === 'function' ? value : check.duration(operator, value, label);

export const RETRY_OPTIONS = {
  when: check.callback,
  backoff: backoffCheck,
  factor: check.rule('factor', 'a number from 1', (n) => Number.isFinite(n) && (n as number) >= 1),
  maxBackoff: check.duration,
  jitter: check.rule('jitter', 'a number from 0 to 1', (n) => typeof n === 'number' && n >= 0 && n <= 1),
  scheduler: check.scheduler,
};

/** Subscribes to `source`, and lets `plan` answer each `signal` that it ends with, perhaps by calling `again`. */
function resubscribing<T>(
  name: string,
  source: Source<T>,
  signal: 'error' | 'complete',
  plan: (out: Outlet<T>, again: () => void) => (error?: unknown) => void,
): Source<T> {
  return producer<T>(name, (out) => {
    const switcher = new Switcher(out);
    const again = (): void => switcher.switchTo(source, handlers);
    const handlers = { [signal]: plan(out, again) };
    return { start: again, request: switcher.request };
  });
}

/** Makes the function that gives the wait after each failure. */
function waits({ backoff = 0, factor }: BackoffOptions): (error: unknown, attempt: number) => number {
  if (typeof backoff === 'number') return (_error, attempt) => backoff * (factor ?? 2) ** (attempt - 1);
  if (factor !== undefined) throw new TypeError('retry: factor does nothing when backoff is a function. Leave it out.');
  return (error, attempt) => {
    const wait = backoff(error, attempt);
    if (typeof wait === 'number' && wait >= 0) return wait;
    immediate('retry', 'backoff function', wait);
    throw new TypeError(`retry: backoff must return a number of milliseconds from 0, but returned ${describe(wait)}.`);
  };
}

export function retry<T>(source: Source<T>, retries: number, options: BackoffOptions): Source<T> {
  const { backoff = 0, maxBackoff = Number.MAX_SAFE_INTEGER, jitter = 0 } = options;
  const handles = errorTest(options.when, 'retry');
  const waitAfter = waits(options);
  return resubscribing('retry', source, 'error', (out, again) => {
    const timer = new Timer(out, options.scheduler);
    let retried = 0;
    return (error) => {
      if (retried === retries || !handles(error)) return out.error(error);
      const wait = Math.min(waitAfter(error, ++retried), maxBackoff);
      if (backoff === 0) again();
      else timer.start(wait * (1 - jitter * Math.random()), again);
    };
  });
}

/** Subscribes again after each completion, until `stop` says so; it is told how many runs there have been. */
export function repeatUntil<T>(name: string, source: Source<T>, stop: (runs: number) => unknown): Source<T> {
  return resubscribing(name, source, 'complete', (out, again) => {
    let runs = 0;
    return () => (immediate(name, 'predicate', stop(++runs)) ? out.complete() : again());
  });
}

/** Subscribes again each time that the stream made by `control` answers an ending with an item. */
export function resubscribeWhen<T>(
  name: string,
  source: Source<T>,
  signal: 'error' | 'complete',
  control: (endings: Source<unknown>) => FlowableInput<unknown>,
): Source<T> {
  return resubscribing(name, source, signal, (out, again) => {
    const listeners = new Set<Outlet<unknown>>();
    // The control stream may subscribe late, as through a scheduler.
    let undelivered: unknown[] = [];
    const endings = producer<unknown>(name, (listener) => {
      listeners.add(listener);
      listener.onClose(() => listeners.delete(listener));
      for (const ending of undelivered.splice(0)) listener.push(ending);
    });
    const answers = out.link().forSignals();
    out.attach(toSource(name, control(endings)), answers, { next: again });
    return (ending) => {
      // Asked first, or a control stream that drops what is not wanted would drop the ending.
      answers.request(1);
      if (listeners.size === 0) undelivered = [ending];
      for (const listener of [...listeners]) listener.push(ending);
    };
  });
}
