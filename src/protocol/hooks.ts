import * as check from './checks.js';
import { isAbort, UndeliverableError } from './errors.js';
import type { Publisher, Scheduler } from './interfaces.js';
import { isPromiseLike } from './promises.js';

/** Sees each stream as it is built, and returns it or a stand-in. */
export type AssemblyHandler = <T>(publisher: Publisher<T>, operator: string) => Publisher<T>;

export type WarningAction = 'print' | 'ignore' | 'error';

/** What to do for each warning, by its code. Default: `'print'`. */
export interface WarningActions {
  /** A run has replaced a file that it had written itself. */
  FILE_REWRITTEN?: WarningAction;
  /** An integer in JSON is too large for a number. */
  INTEGER_ROUNDED?: WarningAction;
  /** Groups have been starved for two seconds by one that nobody reads. */
  POSSIBLE_DEADLOCK?: WarningAction;
  /** `mapNotNull` has passed on a promise that then gave `null` or `undefined`. */
  PROMISE_OF_NULL?: WarningAction;
  /** The process is exiting before a run has ended. */
  RUN_STALLED?: WarningAction;
  /** A callback has returned a stream where a promise was expected. */
  STREAM_NOT_RUN?: WarningAction;
}

interface Settings {
  onError: ((error: UndeliverableError) => void) | undefined;
  onAssembly: AssemblyHandler | undefined;
  scheduler: Scheduler | undefined;
  codeGeneration: boolean;
  warnings: WarningActions;
}

const DEFAULTS: Settings = {
  onError: undefined,
  onAssembly: undefined,
  scheduler: undefined,
  codeGeneration: true,
  warnings: {},
};

export const settings: Settings = { ...DEFAULTS };

/** Process-wide settings. Passing `undefined` restores a default. */
export const Hooks = {
  /** Receives the errors that no subscriber can. By default they are printed as warnings. */
  setErrorHandler(handler: ((error: UndeliverableError) => void) | undefined): void {
    settings.onError = check.optionalCallback('setErrorHandler', handler);
  },

  /** Sees each stream as it is built, to trace or wrap it. */
  setAssemblyHandler(handler: AssemblyHandler | undefined): void {
    settings.onAssembly = check.optionalCallback('setAssemblyHandler', handler);
  },

  /** Replaces `Schedulers.macrotask` for operators that were given no scheduler, from their next subscription on. */
  setDefaultScheduler(scheduler: Scheduler | undefined): void {
    settings.scheduler = check.optional(check.scheduler)('setDefaultScheduler', scheduler);
  },

  /** With `false`, `new Function` is never called: hot pipelines give the same results more slowly. */
  setCodeGeneration(enabled: boolean | undefined): void {
    settings.codeGeneration = check.optional(check.flag)('setCodeGeneration', enabled) ?? true;
  },

  /**
   * Silences warnings, or makes them fail their stream, by the code that each is printed with.
   * @example Hooks.setWarnings({ POSSIBLE_DEADLOCK: 'error', INTEGER_ROUNDED: 'ignore' });
   */
  setWarnings(actions: WarningActions | undefined): void {
    const action = check.oneOf('print', 'ignore', 'error');
    settings.warnings = {
      ...check.options('setWarnings', actions, {
        FILE_REWRITTEN: action,
        INTEGER_ROUNDED: action,
        POSSIBLE_DEADLOCK: action,
        PROMISE_OF_NULL: action,
        RUN_STALLED: action,
        STREAM_NOT_RUN: action,
      }),
    };
  },

  /** Restores every default. */
  reset(): void {
    Object.assign(settings, DEFAULTS);
  },
};

/** Hands an error that has no subscriber left to the error hook. */
export function reportUndeliverable(cause: unknown): void {
  if (isAbort(cause)) return;
  // The conformance kit fails streams on purpose, also after a cancel. A handler still sees those errors.
  if (settings.onError === undefined && Symbol.for('millrace.deliberate') in Object(cause)) return;
  try {
    (settings.onError ?? console.warn)(new UndeliverableError(cause));
  } catch (error) {
    raiseUncaught(error);
  }
}

/** Runs a callback that nobody waits for, and whose failure has no stream left to go to. */
export function cleanUp(action: () => unknown): void {
  try {
    const result = action();
    if (isPromiseLike(result)) result.then(undefined, reportUndeliverable);
  } catch (error) {
    reportUndeliverable(error);
  }
}

/** Throws on an empty stack, so that the signal under way still returns normally (2.13). */
export function raiseUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}
