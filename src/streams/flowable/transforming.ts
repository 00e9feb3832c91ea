import { forEach } from '../../consumers/for-each.js';
import { iterate } from '../../consumers/iterator.js';
import { toPromise } from '../../consumers/promise.js';
import { toReadableStream } from '../../consumers/readable-stream.js';
import { synchronous } from '../../kit/callbacks.js';
import { SIGNAL_OPTIONS, type SignalOptions } from '../../kit/consumer.js';
import { DROP_OPTIONS, type DropOptions } from '../../kit/overflow.js';
import { SOURCE, type Source } from '../../kit/source.js';
import { watch } from '../../operators/observing/lifecycle.js';
import { pairWith } from '../../operators/pairs/stages.js';
import { SCHEMA, type Schema, type ValidationError } from '../../operators/rejecting/schema.js';
import { validate } from '../../operators/rejecting/validate.js';
import { dematerialize, materialize, type Notification } from '../../operators/transforming/notifications.js';
import { map, mapNotNull, peek, scan, tryMap, type Mapper, type Reducer } from '../../operators/transforming/stages.js';
import * as check from '../../protocol/checks.js';
import { kindOf } from '../../protocol/kind.js';
import { BiFlowable, Flowable } from '../index.js';
import { diverted, REJECTS_OPTIONS, type RejectsOptions } from '../rejects.js';
import { Stream } from '../stream.js';

/** `Flowable`'s methods for changing, watching and consuming its items one by one. */
export abstract class Transforming<T> extends Stream<T, 'Flowable'> implements AsyncIterable<T> {
  protected wrap<R>(source: Source<R>): Flowable<R> {
    return new Flowable(source);
  }

  /**
   * Replaces each item with the result of `fn`.
   * @example Flowable.range(1, 3).map((n) => n * 2); // → 2, 4, 6
   * @remarks Passes demand through.
   */
  map<R>(fn: Mapper<T, R>): Flowable<R> {
    return new Flowable(map('map', this[SOURCE], check.callback('map', fn)));
  }

  /**
   * Replaces each item with the result of `fn`, and drops it where that is `null` or `undefined`.
   * @example Flowable.just('a1', 'b').mapNotNull((text) => text.match(/\d/)?.[0]); // → '1'
   * @remarks Passes demand through, and replaces dropped items.
   */
  mapNotNull<R>(fn: Mapper<T, R>, options?: DropOptions<T>): Flowable<NonNullable<R>> {
    check.callback('mapNotNull', fn);
    // An async function never returns null, so it can only be a mistake.
    const mapper = kindOf(fn) === 'AsyncFunction' ? synchronous('mapNotNull', 'mapper', fn) : fn;
    return new Flowable(mapNotNull(this[SOURCE], mapper, check.options('mapNotNull', options, DROP_OPTIONS)));
  }

  /**
   * Replaces each item with the result of `fn`; where that throws, hands the error and the item to `onFailure` and goes on.
   * @example Flowable.just('1', '{', '3').tryMap((text) => JSON.parse(text), (error, text) => console.log(text, error)); // → 1, 3
   * @remarks Passes demand through, and replaces skipped items.
   */
  tryMap<R>(fn: Mapper<T, R>, onFailure: (error: unknown, item: T) => void): Flowable<R> {
    check.callback('tryMap', fn);
    return new Flowable(tryMap(this[SOURCE], fn, check.callback('tryMap', onFailure, 'onFailure')));
  }

  /**
   * Checks each item against a Standard Schema, such as zod, valibot and arktype make, and gives the schema's output.
   * @example Flowable.just(1, 2).validate({ '~standard': { version: 1, validate: (n) => ({ value: `#${n}` }) } }); // → '#1', '#2'
   * @remarks Requests one item at a time. With `rejects`, holds up to 128 of them, and ends when their stream has.
   */
  validate<R>(schema: Schema<R>, options?: RejectsOptions<T, ValidationError>): Flowable<R> {
    const { rejects } = check.options('validate', options, REJECTS_OPTIONS);
    const validated = validate(this[SOURCE], SCHEMA('validate', schema), rejects !== undefined);
    return new Flowable(diverted('validate', validated, rejects));
  }

  /**
   * Emits the seed, if there is one, and then the running result of `fn` after each item.
   * @example Flowable.range(1, 3).scan((total, n) => total + n, 0); // → 0, 1, 3, 6
   * @remarks Passes demand through; the seed uses one unit.
   */
  scan(fn: Reducer<T, T>): Flowable<T>;
  scan<A>(fn: Reducer<A, T>, seed: A): Flowable<A>;
  scan<A>(fn: Reducer<A, T>, ...seed: A[]): Flowable<A> {
    check.item('scan', seed[0], 'the seed');
    return new Flowable(
      scan('scan', this[SOURCE], check.callback('scan', fn), seed.length > 0 ? () => seed[0] : undefined),
    );
  }

  /**
   * Like `scan`, with a seed that is made for each subscriber.
   * @example Flowable.just(1, 2).scanWith((): number[] => [], (list, n) => [...list, n]); // → [], [1], [1, 2]
   * @remarks Passes demand through; the seed uses one unit.
   */
  scanWith<A>(createSeed: () => A, fn: Reducer<A, T>): Flowable<A> {
    check.callback('scanWith', createSeed, 'createSeed');
    return new Flowable(scan('scanWith', this[SOURCE], check.callback('scanWith', fn), createSeed));
  }

  /**
   * Pairs each item with its index, in the order that callbacks get them.
   * @example Flowable.just('a', 'b').indexed(); // → ['a', 0], ['b', 1]
   * @remarks Passes demand through.
   */
  indexed(): BiFlowable<T, number> {
    return new BiFlowable(pairWith('indexed', this[SOURCE], (_item, index) => index));
  }

  /**
   * Turns every signal into an item, and then completes.
   * @example Flowable.just(1).materialize(); // → { kind: 'next', value: 1 }, { kind: 'complete' }
   * @remarks Passes demand through; the terminal signal uses one unit.
   */
  materialize(): Flowable<Notification<T>> {
    return new Flowable(materialize(this[SOURCE]));
  }

  /**
   * Turns notifications back into the signals that they stand for.
   * @example Flowable.just(1).materialize().dematerialize(); // → 1
   * @remarks Passes demand through.
   */
  dematerialize<R>(this: Transforming<Notification<R>>): Flowable<R> {
    return new Flowable(dematerialize(this[SOURCE]));
  }

  /**
   * Calls `fn` with each item, before passing it on.
   * @example Flowable.just(1, 2).doOnNext((n) => console.log(n)); // → 1, 2
   * @remarks Passes demand through.
   */
  doOnNext(fn: Mapper<T, unknown>): Flowable<T> {
    return new Flowable(peek('doOnNext', this[SOURCE], check.callback('doOnNext', fn)));
  }

  /**
   * Calls `fn` with each item, after passing it on.
   * @example Flowable.just(1, 2).doAfterNext((n) => console.log(n)); // → 1, 2
   * @remarks Passes demand through.
   */
  doAfterNext(fn: (item: T) => unknown): Flowable<T> {
    return new Flowable(watch('doAfterNext', this[SOURCE], { afterNext: check.callback('doAfterNext', fn) }));
  }

  /**
   * Calls `fn` before the stream completes.
   * @example Flowable.just(1).doOnComplete(() => console.log('done')); // → 1
   * @remarks Passes demand through.
   */
  doOnComplete(fn: () => unknown): Flowable<T> {
    return new Flowable(watch('doOnComplete', this[SOURCE], { complete: check.callback('doOnComplete', fn) }));
  }

  /**
   * Calls `fn` with the amount of each request.
   * @example Flowable.range(1, 9).doOnRequest((n) => console.log(n)).take(2); // → 1, 2
   * @remarks Passes demand through. Requests made while one item is being delivered come as one.
   */
  doOnRequest(fn: (n: number) => unknown): Flowable<T> {
    return new Flowable(watch('doOnRequest', this[SOURCE], { request: check.callback('doOnRequest', fn) }));
  }

  /**
   * Calls `fn` for each item, waiting for any promise that it returns, and resolves when the stream has completed.
   * @example await Flowable.just(1, 2).forEach(async (n) => console.log(n));
   * @remarks Requests one item at a time while `fn` returns promises, and otherwise up to 128.
   */
  forEach(fn: Mapper<T, unknown>, options?: SignalOptions): Promise<void> {
    check.callback('forEach', fn);
    return toPromise(forEach(this[SOURCE], fn, true), check.options('forEach', options, SIGNAL_OPTIONS));
  }

  /**
   * The items for `for await`, in a loop that a signal can end.
   * @example for await (const n of Flowable.just(1, 2).toAsyncIterable({ signal: AbortSignal.timeout(500) })) console.log(n);
   * @remarks Requests one item for each turn of the loop. Leaving the loop cancels.
   */
  toAsyncIterable(options?: SignalOptions): AsyncIterableIterator<T> {
    return iterate(this[SOURCE], check.options('toAsyncIterable', options, SIGNAL_OPTIONS));
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.toAsyncIterable();
  }

  /**
   * The items as a web `ReadableStream`.
   * @example await Flowable.just(1, 2).toReadableStream().pipeTo(new WritableStream({ write: (n) => console.log(n) }));
   * @remarks Subscribes on the first read, and requests one item for each. Cancelling that stream cancels this one.
   */
  toReadableStream(): ReadableStream<T> {
    return toReadableStream(this[SOURCE]);
  }
}
