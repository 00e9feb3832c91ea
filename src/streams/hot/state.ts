import { OVERFLOW_OPTIONS, type OverflowOptions } from '../../kit/overflow.js';
import type { Source } from '../../kit/source.js';
import { HISTORY_OPTIONS, Hub, type HistoryOptions } from '../../multicast/hub.js';
import * as check from '../../protocol/checks.js';
import { nullItem } from '../../protocol/errors.js';

/** What can be read off every processor, relay and subject. */
export interface HotState<T> {
  /** @internal */
  readonly hub: Hub<T>;
  readonly hasSubscribers: boolean;
  /** The items that are kept for a late subscriber, oldest first, in a new array. */
  readonly values: T[];
  /** Whether any item is kept. */
  readonly hasValue: boolean;
}

/** What can be read off a processor or a subject. */
export interface EndState<T> extends HotState<T> {
  /** The newest item that is kept. */
  readonly value: T | undefined;
  readonly completed: boolean;
  readonly failed: boolean;
  /** What it has failed with. */
  readonly error: unknown;
  /** Fails it. If it has already ended, the error goes to the hook. */
  onError(error: unknown): void;
}

type StreamType = new (source: Source<unknown>) => object;

/** Extends a stream type with the state of the hub that it is made on. The caller gives the result its type. */
export function onHub(Type: StreamType): unknown {
  return class extends Type {
    constructor(
      readonly hub: Hub<unknown>,
      source: Source<unknown> = hub,
    ) {
      super(source);
    }

    get hasSubscribers(): boolean {
      return this.hub.members.size > 0;
    }

    get values(): unknown[] {
      return this.hub.newest(Infinity);
    }

    get hasValue(): boolean {
      return this.hub.newest(1).length > 0;
    }

    get value(): unknown {
      return this.hub.newest(1)[0];
    }
  };
}

/** Like `onHub`, for a stream that can end. */
export function endingOnHub(Type: StreamType): unknown {
  return class extends (onHub(Type) as new () => HotState<unknown>) {
    get completed(): boolean {
      return this.hub.outcome?.failed === false;
    }

    get failed(): boolean {
      return this.hub.outcome?.failed === true;
    }

    get error(): unknown {
      return this.hub.outcome?.error;
    }

    onError(error: unknown): void {
      this.hub.link.onError(check.item('onError', error, 'the error (rule 2.13)'));
    }
  };
}

/** What to keep for late subscribers, and what to do when a slow one falls behind that. */
export interface ReplayBufferOptions<T> extends HistoryOptions, OverflowOptions<T> {}

/** The arguments of a stream that has a current value. An `undefined` that is passed is a value like any other. */
export type Initial<T> = [] | [initial: T, options?: OverflowOptions<T>];

/** 2.13: an item may not be `null`. */
export function nonNull<T>({ name }: Hub<T>, item: T): T {
  if (item === null) throw nullItem(name);
  return item;
}

export function publishHub<T>(name: string, options: OverflowOptions<T> | undefined, size = 0): Hub<T> {
  return new Hub(name, { ...check.options(name, options, OVERFLOW_OPTIONS), size, current: true });
}

export function behaviorHub<T>(name: string, args: Initial<T>): Hub<T> {
  const hub = publishHub(name, args[1], 1);
  if (args.length > 0) hub.next(nonNull(hub, args[0] as T));
  return hub;
}

export function replayHub<T>(name: string, options?: ReplayBufferOptions<T>, usualSize = Infinity): Hub<T> {
  const checked = check.options(name, options, { ...HISTORY_OPTIONS, ...OVERFLOW_OPTIONS });
  return new Hub(name, { ...checked, size: checked.size ?? usualSize });
}
