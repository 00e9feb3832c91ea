import { Source, type Sink } from '../kit/source.js';
import type { Rejection } from '../operators/rejecting/rejection.js';
import * as check from '../protocol/checks.js';
import type { Awaitable } from '../protocol/promises.js';
import { defer } from './defer.js';
import type { FlowableInput } from './input.js';

/** One reading of a seekable source. */
export interface Bookmarked<T, Place> {
  readonly items: FlowableInput<T>;
  /** The place just after `last`, the item that `items` has emitted last or is emitting. It is asked for seldom. */
  placeAfter(last: T): Place;
}

/** How a source is opened at a place. Places and fingerprints are plain data, since they are stored. */
export interface Seeker<T, Place> {
  /** Reads from a place that `placeAfter` gave, perhaps in another process, or from the start for `undefined`. */
  open(place: Place | undefined): Bookmarked<T, Place>;
  /** Something that differs when the input has changed, so that its places no longer hold. */
  fingerprint?(): Awaitable<unknown>;
  /** @internal False if the input turns out to have no places, as a pipe has none. */
  canSeek?(): Awaitable<boolean>;
  /** @internal What an ordinary subscriber reads, if that is not `open(undefined).items`. */
  readonly plain?: Source<T>;
  /** @internal Takes the failures that `open` emits as `Rejected`s, and gives the stream that deals with them. */
  rejects?(failures: Source<Rejection<unknown>>): FlowableInput<unknown>;
}

export class Seekable<T, Place = unknown> extends Source<T> {
  private readonly plain: Source<T>;

  constructor(
    readonly name: string,
    readonly seeker: Seeker<T, Place>,
  ) {
    super();
    this.plain = seeker.plain ?? defer(name, () => seeker.open(undefined).items);
  }

  attach(sink: Sink<T>): void {
    this.plain.attach(sink);
  }
}

/**
 * Makes a source that `resumable` opens where it left off, in place of reading it again.
 *
 * @example
 * const numbers = seekable<number, number>('numbers', {
 *   open: (start = 0) => ({ items: Flowable.range(start, 1000 - start), placeAfter: (last) => last + 1 }),
 * });
 * @remarks Any other subscriber reads it from the start. Passes demand through.
 */
export function seekable<T, Place>(name: string, seeker: Seeker<T, Place>): Source<T> {
  check.text('seekable', name, 'the name');
  check.callback('seekable', seeker?.open, 'open');
  check.optionalCallback('seekable', seeker.fingerprint, 'fingerprint');
  return new Seekable(name, seeker);
}
