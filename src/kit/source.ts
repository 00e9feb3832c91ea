import { refuse } from '../protocol/checks.js';
import type { Publisher, Subscriber } from '../protocol/interfaces.js';
import { Boundary, STAGE, type Staged } from './boundary.js';
import { CONTENTS, type Discard } from './discards.js';
import type { Sink } from './sink.js';
import type { Tempered } from './temperature.js';

/** The key under which a stream of this library keeps its `Source`. */
export const SOURCE = Symbol('millrace.source');

export type { Sink };

/** How many items a source is known to give. */
export type Cardinality = 'none' | 'one' | 'atMostOne' | 'any';

/**
 * A Publisher inside a pipeline. It promises more than the specification does: `onSubscribe` comes
 * before `attach` returns, no signal comes inside another, and none at all after `cancel`.
 */
export abstract class Source<T> implements Publisher<T> {
  /** The operator that made it, for messages. */
  abstract readonly name: string;

  /** @internal Subscribes with no checks. */
  abstract attach(sink: Sink<T>): void;

  /** @internal Anything but `'any'` also promises to run without demand, and to give its item only on success. */
  get cardinality(): Cardinality {
    return 'any';
  }

  /** @internal */
  get temperature(): Tempered['temperature'] {
    return 'unknown';
  }

  /** @internal Says that its items from `position` on will not be read. Most sources hold none until they are. */
  forgo(_discard: Discard | undefined, _position?: number): void {}

  get [SOURCE](): Source<T> {
    return this;
  }

  /** @internal The streams that `concat` or `merge` holds are no user's items. */
  get [CONTENTS](): unknown[] {
    return [];
  }

  subscribe(subscriber: Subscriber<T>): void {
    checkSubscriber(subscriber);
    new Boundary(subscriber).start(this);
  }
}

/** Subscribes a user's wrapper around `downstream`, in the run of that. */
export function subscribeWrapped<T>(source: Source<T>, wrapper: Subscriber<T>, downstream: object): void {
  checkSubscriber(wrapper);
  new Boundary(wrapper, (downstream as Staged)[STAGE]).start(source);
}

/** A source that is nothing but its `attach`, and so adds no stage to the items' path. */
export class InlineSource<T> extends Source<T> {
  constructor(
    readonly name: string,
    readonly attach: (sink: Sink<T>) => void,
  ) {
    super();
  }
}

export function checkSubscriber(subscriber: Record<keyof Subscriber<unknown>, unknown>): void {
  for (const method of ['onSubscribe', 'onNext', 'onError', 'onComplete'] as const) {
    if (typeof subscriber?.[method] !== 'function') {
      refuse('subscribe', `the subscriber's ${method}`, 'a function (rule 1.9)', subscriber?.[method]);
    }
  }
}

/** The `Source` behind a stream of this library, or `undefined` for anything else. */
export function ownSource<T>(stream: object): Source<T> | undefined {
  return (stream as { [SOURCE]?: Source<T> })[SOURCE];
}
