import * as check from '../protocol/checks.js';
import { settings } from '../protocol/hooks.js';
import type { Scheduler } from '../protocol/interfaces.js';
import { macrotask } from './real-time.js';

export interface TimeOptions {
  /** The clock to go by. Default: the one set in `Hooks`, or else `Schedulers.macrotask`. */
  scheduler?: Scheduler;
}

export const TIME_OPTIONS = { scheduler: check.scheduler };

/** The scheduler given, or else the default one. */
export function schedulerOr(given: Scheduler | undefined): Scheduler {
  return given ?? settings.scheduler ?? macrotask;
}

/** Whether a scheduler's time moves only when it is told to. */
export const isVirtual = (scheduler: Scheduler): boolean => 'advanceTimeBy' in scheduler || 'virtual' in scheduler;
