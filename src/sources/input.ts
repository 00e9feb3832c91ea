import { trust } from '../kit/foreign.js';
import type { OverflowOptions } from '../kit/overflow.js';
import { Sequence } from '../kit/sequence.js';
import { ownSource, type Source } from '../kit/source.js';
import { describe } from '../protocol/errors.js';
import type { Publisher } from '../protocol/interfaces.js';
import { fromAsyncIterable, fromIterable } from './iterables.js';
import { fromObservable, observableOf, type ObservableLike } from './observable.js';
import { fromPromise } from './promise.js';
import { fromNodeReadable, isNodeReadable } from './readables/node.js';
import { fromWebReadable, type ReadableStreamLike } from './readables/web.js';

/** Anything that can stand where a stream is expected. A string cannot: nobody means its characters. */
export type FlowableInput<T> =
  Publisher<T> | (Iterable<T> & object) | AsyncIterable<T> | PromiseLike<T> | ReadableStreamLike<T> | ObservableLike<T>;

/** The type of an input's items. Iteration decides first, since a BiFlowable's `forEach` would add its first value. */
export type ItemOf<Input> = Input extends AsyncIterable<infer T> ? T : Input extends FlowableInput<infer T> ? T : never;

/** Converts any input. `name` is the operator that was given it; `overflow` is for an Observable. */
export function toSource<T>(name: string, input: FlowableInput<T>, overflow?: OverflowOptions<T>): Source<T> {
  if (typeof input !== 'object' || input === null) throw notAStream(name, input);
  const own = ownSource<T>(input);
  if (own !== undefined) return own;
  if (Array.isArray(input)) return new Sequence<T>(name, input);
  // Before Publishers, since an Observable has a `subscribe` too.
  const observable = observableOf<T>(input);
  if (observable !== undefined) return fromObservable(name, observable, overflow ?? {});
  if (has<Publisher<T>>(input, 'subscribe')) return trust(name, input);
  if (has<PromiseLike<T>>(input, 'then')) return fromPromise(name, input);
  if (has<ReadableStreamLike<T>>(input, 'getReader')) return fromWebReadable(name, input);
  if (isNodeReadable<T>(input)) return fromNodeReadable(name, input);
  if (has<AsyncIterable<T>>(input, Symbol.asyncIterator)) return fromAsyncIterable(name, input);
  if (has<Iterable<T>>(input, Symbol.iterator)) return fromIterable(name, input);
  throw notAStream(name, input);
}

/** Converts an array of inputs. */
export function toSources<T>(name: string, inputs: readonly FlowableInput<T>[]): Source<T>[] {
  if (!Array.isArray(inputs))
    throw new TypeError(`${name}: expected an array of streams, but got ${describe(inputs)}.`);
  return Array.from(inputs, (input) => toSource<T>(name, input));
}

function has<Shape extends object>(input: object, method: keyof Shape): input is Shape {
  return typeof (input as Shape)[method] === 'function';
}

function notAStream(name: string, input: unknown): TypeError {
  const advice =
    typeof input === 'function'
      ? 'To make the stream only when it is needed, wrap the function in defer(() => …).'
      : 'Give a Publisher, array, iterable, promise, readable stream or Observable; for one item, use just(item).';
  return new TypeError(`${name}: expected a stream, but got ${describe(input)}. ${advice}`);
}
