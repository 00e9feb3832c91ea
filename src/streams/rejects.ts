import type { Source } from '../kit/source.js';
import { divert } from '../operators/rejecting/divert.js';
import type { Rejected, Rejection } from '../operators/rejecting/rejection.js';
import * as check from '../protocol/checks.js';
import type { FlowableInput } from '../sources/input.js';
import { Flowable } from './index.js';

/** Reads the items that have been set aside, and gives a stream whose end says that all have been dealt with. */
export type Rejects<T, E = unknown> = (failures: Flowable<Rejection<T, E>>) => FlowableInput<unknown>;

export interface RejectsOptions<T, E = unknown> {
  /** Takes the items that fail, as a stream of their own, and lets the others go on. Default: the first fails the stream. */
  rejects?: Rejects<T, E>;
}

export const REJECTS_OPTIONS = { rejects: check.callback };

/** Gives each `Rejected` to `rejects`. Without that, the source must have none. */
export function diverted<R, T, E>(name: string, source: Source<R | Rejected>, rejects?: Rejects<T, E>): Source<R> {
  if (rejects === undefined) return source as Source<R>;
  return divert<R>(name, source, (failures) => rejects(new Flowable(failures as Source<Rejection<T, E>>)));
}
