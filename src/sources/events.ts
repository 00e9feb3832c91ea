import { overflowing, type OverflowOptions } from '../kit/overflow.js';
import { producer } from '../kit/producer.js';
import type { Source } from '../kit/source.js';
import { refuse } from '../protocol/checks.js';

// Described by shape, so that the types need neither the DOM's declarations nor Node's.

export interface EventTargetLike {
  addEventListener(name: string, listener: (event: unknown) => void, options?: object): unknown;
  removeEventListener(name: string, listener: (event: unknown) => void, options?: object): unknown;
}

export interface EventEmitterLike {
  on(name: never, listener: never): unknown;
  off(name: never, listener: never): unknown;
}

/** The names for which a target has an `on…` property. Others are allowed, but not suggested. */
export type EventName<Target> =
  (keyof Target extends infer Key ? (Key extends `on${infer Name}` ? Name : never) : never) | (string & {});

/** What a target's `on…` property is called with, or else the `Event` that it dispatches. */
export type EventOf<Target, Name extends string> =
  Target extends Record<`on${Name}`, ((event: infer Known) => unknown) | null>
    ? Known
    : Target extends { dispatchEvent(event: infer Plain): unknown }
      ? Plain
      : unknown;

/** The names that an emitter declares, or else any. */
export type EmittedName<Emitter> = Emitter extends { eventNames(): (infer Name)[] } ? Name : string | symbol;

export interface EventOptions<T> extends OverflowOptions<T> {
  /** Passed to `addEventListener`. */
  capture?: boolean;
  /** Passed to `addEventListener`. */
  passive?: boolean;
}

type Listening = Record<string, (name: unknown, listener: unknown, options?: object) => unknown>;

export function fromEvent<T>(target: object, name: string | symbol, options: EventOptions<T>): Source<T> {
  const methods = target as Listening;
  const isTarget = typeof methods?.addEventListener === 'function';
  const [add, remove] = isTarget ? ['addEventListener', 'removeEventListener'] : ['on', 'off'];
  const flags = isTarget ? [{ capture: options.capture, passive: options.passive }] : [];
  if (typeof methods?.[remove] !== 'function')
    refuse('fromEvent', 'the target', 'an EventTarget or EventEmitter', target);
  if (typeof name !== 'string' && typeof name !== 'symbol') refuse('fromEvent', 'the name', 'a string or symbol', name);
  return producer<T>(
    'fromEvent',
    (out) => {
      const listener = overflowing(out, options);
      methods[add](name, listener, ...flags);
      out.onClose(() => methods[remove](name, listener, ...flags));
    },
    'hot',
  );
}
