import { Flowable } from 'millrace';
import { Failure } from '../entries.js';

export const never = () => Flowable.never();
export const later = (items) => Flowable.from(items).delay(1);

export function raise(error) {
  throw error instanceof Error ? error : new Failure();
}

export const required = (items) => (items.length === 1 ? items : raise());
export const unlessEmpty = (result) => (items) => (items.length > 0 ? [result(items)] : []);

/** For operators that go on with `more` after an error. */
export const recovers = (...more) => ({ errorModel: (items) => [...items, ...more] });

/** For operators that join concurrent streams, and so fail at once. */
export const joining = (ahead) => ({ ahead, loses: true });
export const merging = (ahead) => ({ ahead, loses: true, ordered: false });

/** Options under which each item weighs 2. */
export const weighing = (maxWeight) => ({ weigh: () => 2, maxWeight });

export const COMPLETE = { kind: 'complete' };
export const asNotifications = (items) => items.map((value) => ({ kind: 'next', value }));
export const materializes = { errorModel: (items, error) => [...asNotifications(items), { kind: 'error', error }] };
